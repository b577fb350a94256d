package thiele_test

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"
)

// The table of packages in the manual is the rule: each imports only from its own row or below.
func TestImportsRunOneWay(t *testing.T) {
	manual, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(manual), "| Layer | Package | Job |")
	table, _, _ = strings.Cut(table, "## ")
	rank := map[string]int{"thiele": 0, "testmodel": 0}
	for row, line := range strings.Split(table, "\n") {
		if cells := strings.Split(line, "|"); len(cells) > 2 {
			for _, name := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(cells[2], -1) {
				rank[name[1]] = row
			}
		}
	}
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		names := strings.Fields(line)
		own, listed := rank[path.Base(names[0])]
		if !listed {
			t.Errorf("docs/architecture.md lacks %s", names[0])
		}
		for _, imported := range names[1:] {
			if strings.HasPrefix(imported, "github.com/thiele-life/thiele/") && rank[path.Base(imported)] < own {
				t.Errorf("%s imports %s, which is above it", names[0], imported)
			}
		}
	}
}
