from textual.app import App
from textual.widgets import Input, Label, LoadingIndicator


class Logbook(App):
    CSS = "#title { color: #ff8800; } LoadingIndicator { height: 1; }"

    def compose(self):
        yield Label("Logbook of the Wren", id="title")
        yield Input(placeholder="Weather")
        yield LoadingIndicator()
        yield Label("Nothing written", id="entry")

    def on_input_submitted(self, event):
        self.query_one("#entry", Label).update(f"Noted: {event.value}")


Logbook().run()
