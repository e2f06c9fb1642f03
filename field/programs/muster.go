// A Bubble Tea program that asks for a name and a rig, as `gum input` and `gum choose` do.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"
)

var rigs = []string{"sloop", "ketch", "yawl", "schooner", "brig"}
var chosen = lipgloss.NewStyle().Foreground(lipgloss.Color("212"))

type muster struct {
	name    textinput.Model
	isNamed bool
	rig     int
}

func (m muster) Init() tea.Cmd { return nil }

func (m muster) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	key, _ := message.(tea.KeyMsg)
	switch {
	case key.Type == tea.KeyEnter && m.isNamed:
		return m, tea.Quit
	case key.Type == tea.KeyEnter:
		m.isNamed = true
		m.name.Blur()
	case key.Type == tea.KeyDown:
		m.rig = (m.rig + 1) % len(rigs)
	}
	var next tea.Cmd
	m.name, next = m.name.Update(message)
	return m, next
}

func (m muster) View() string {
	view := m.name.View() + "\n"
	for at, rig := range rigs {
		if at == m.rig {
			view += chosen.Render("> "+rig) + "\n"
		} else {
			view += "  " + rig + "\n"
		}
	}
	return view
}

func main() {
	name := textinput.New()
	name.Prompt = "Name: "
	name.Focus()
	if os.Getenv("BLINK") == "" {
		name.SetCursorMode(textinput.CursorStatic)
	}
	last, err := tea.NewProgram(muster{name: name}).StartReturningModel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("The %s %s is afloat\n", rigs[last.(muster).rig], last.(muster).name.Value())
}
