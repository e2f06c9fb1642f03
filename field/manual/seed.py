"""Makes seed.sqlite3, which each scene starts from."""

import shutil
from datetime import UTC, date, datetime
from pathlib import Path

import django
from django.core.management import call_command

Path("fleet.sqlite3").unlink(missing_ok=True)
django.setup()

from django.contrib.admin.models import ADDITION, LogEntry
from django.contrib.auth.models import Group, User
from django.contrib.contenttypes.models import ContentType
from fleet.models import Captain, Cargo, Port, Ship, Voyage

call_command("migrate", run_syncdb=True, verbosity=0)
call_command("compilemessages", verbosity=0)
then = datetime(2030, 1, 7, 9, tzinfo=UTC)
guest = User.objects.create_user("guest", "guest@example.com", date_joined=then)
ada = User.objects.create_superuser("ada", "ada@example.com", "slack-tide", date_joined=then)
crew = Group.objects.create(name="Crew")
for number, words in enumerate(
    ["Bergen Ingrid Lantern Spring Cod", "Galway Niamh Petrel Summer Wool", "Kiel Jonas Wren Autumn Salt"]
):
    town, person, boat, season, goods = words.split()
    port = Port.objects.create(name=town, berths=4 + number)
    captain = Captain.objects.create(name=person, email=f"{person.lower()}@example.com")
    ship = Ship.objects.create(name=boat, home=port, rig=["ketch", "schooner"][number % 2], in_port=number > 0)
    voyage = Voyage.objects.create(name=f"{season} run", ship=ship, captain=captain, departs=date(2030, 3 + 3 * number, 4))
    cargo = Cargo.objects.create(name=goods, voyage=voyage, tons=12 + number)
for number, model in enumerate([Port, Captain, Ship, Voyage, Cargo, User, Group]):
    one = model.objects.get(pk=1)
    LogEntry.objects.create(
        user=ada,
        action_time=then.replace(minute=number),
        content_type=ContentType.objects.get_for_model(model),
        object_id=1,
        object_repr=str(one),
        action_flag=ADDITION,
        change_message='[{"added": {}}]',
    )
shutil.copy("fleet.sqlite3", "seed.sqlite3")
