from django.contrib import admin
from django.urls import path

from .models import Ship

admin.site.register(Ship, list_display=["name", "rig", "in_port"])
urlpatterns = [path("admin/", admin.site.urls)]
