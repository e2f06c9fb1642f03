import os
import sys

import django

sys.path.insert(0, os.getcwd())
django.setup()
from fleet.models import Port, Ship

ship = Ship.objects.create(name=sys.argv[1], rig="ketch", home=Port.objects.first())
print(f"{ship.name} is registered in {ship.home}")
