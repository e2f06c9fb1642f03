from django.contrib import admin
from django.contrib.auth.signals import user_logged_in
from django.urls import path

from .models import Captain, Cargo, Port, Ship, Voyage


class CargoInline(admin.TabularInline):
    model, extra = Cargo, 0


def count_sign_in(**_):
    with open("sign-ins.log", "a") as log:
        log.write("signed in\n")


user_logged_in.connect(count_sign_in)
common = {"search_fields": ["name"], "ordering": ["name"]}
admin.site.register(Port, list_display=["name", "berths"], **common)
admin.site.register(Captain, list_display=["name", "email"], **common)
admin.site.register(Ship, list_display=["name", "rig", "home", "in_port"], list_filter=["rig", "in_port"], **common)
admin.site.register(
    Voyage,
    list_display=["name", "ship", "departs"],
    date_hierarchy="departs",
    autocomplete_fields=["captain"],
    inlines=[CargoInline],
    **common,
)
admin.site.register(Cargo, list_display=["name", "voyage", "tons"], **common)
urlpatterns = [path("admin/", admin.site.urls)]
