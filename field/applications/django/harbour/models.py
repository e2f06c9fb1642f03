from django.db import models


class Ship(models.Model):
    name = models.CharField(max_length=40)
    rig = models.CharField(max_length=10, choices={"ketch": "Ketch", "schooner": "Schooner"})
    in_port = models.BooleanField(default=False)

    def __str__(self):
        return self.name
