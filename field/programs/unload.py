import time

from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TextColumn

columns = SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
with Progress(*columns, transient=True) as progress:
    for cargo in ["[#00aaff]Unloading timber", "Unloading herring"]:
        for _ in progress.track(range(40), description=cargo):
            time.sleep(0.025)
print("Landed 80 crates")
