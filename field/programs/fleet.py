from textual.app import App
from textual.widgets import DataTable, Footer, Header


class Fleet(App):
    BINDINGS = [("q", "quit", "Quit")]

    def compose(self):
        yield Header()
        yield DataTable(cursor_type="row")
        yield Footer()

    def on_mount(self):
        table = self.query_one(DataTable)
        table.add_columns("Ship", "Rig")
        table.add_rows([("Evening Star", "schooner"), ("Petrel", "ketch"), ("Wren", "sloop")])


Fleet().run()
