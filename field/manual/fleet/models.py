from django.db import models
from django.utils.translation import gettext_lazy as _


class Named(models.Model):
    name = models.CharField(_("name"), max_length=40)

    class Meta:
        abstract = True

    def __str__(self):
        return self.name


class Port(Named):
    berths = models.PositiveIntegerField(_("berths"), default=4)

    class Meta:
        verbose_name, verbose_name_plural = _("port"), _("ports")


class Captain(Named):
    email = models.EmailField(_("email address"), blank=True)

    class Meta:
        verbose_name, verbose_name_plural = _("captain"), _("captains")


class Ship(Named):
    rig = models.CharField(_("rig"), max_length=10, choices={"ketch": _("Ketch"), "schooner": _("Schooner")})
    home = models.ForeignKey(Port, models.CASCADE, verbose_name=_("home port"))
    in_port = models.BooleanField(_("in port"), default=False)

    class Meta:
        verbose_name, verbose_name_plural = _("ship"), _("ships")


class Voyage(Named):
    ship = models.ForeignKey(Ship, models.CASCADE, verbose_name=_("ship"))
    captain = models.ForeignKey(Captain, models.CASCADE, verbose_name=_("captain"))
    departs = models.DateField(_("departs"))

    class Meta:
        verbose_name, verbose_name_plural = _("voyage"), _("voyages")


class Cargo(Named):
    voyage = models.ForeignKey(Voyage, models.CASCADE, verbose_name=_("voyage"))
    tons = models.PositiveIntegerField(_("tons"))

    class Meta:
        verbose_name, verbose_name_plural = _("cargo"), _("cargoes")
