//go:build unix

package tools_test

import (
	"regexp"
	"strings"
	"testing"
)

func TestAnArchiveNamesItsCommit(t *testing.T) {
	needGit(t)
	s := newShell(t, t.TempDir()).with("SOURCE=" + checkout(t))
	commits := strings.Fields(s.run(`mkdir -p clone/tools zip && cd clone
		git init -q . && cp "$SOURCE/.gitattributes" .
		sed "s/^archived=.*/archived='\$Format:%H\$'/" "$SOURCE/tools/revision.sh" >tools/revision.sh
		git add . && git -c user.name=test -c user.email=test@example.org commit -qm first
		git rev-parse HEAD; sh tools/revision.sh
		git archive HEAD | tar -xC ../zip && cd ../zip && sh tools/revision.sh`))
	if len(commits) != 3 || commits[1] != commits[0] || commits[2] != commits[0] {
		t.Errorf("git, a clone and an archive say %q", commits)
	}
}

// The pages and the check of prerequisites must name one version, for which requirements.txt has pins.
func TestOnePythonVersionIsPromisedAndChecked(t *testing.T) {
	oldestPython := regexp.MustCompile(`(?:Python 3\.|version_info < \(3, )(\d+)(?: or later|\))`)
	minors := map[string]bool{}
	for _, name := range []string{"README.md", "docs/reproducing.md", "docs/programs.md", "tools/prerequisites.sh"} {
		matches := oldestPython.FindAllStringSubmatch(read(t, name), -1)
		if len(matches) == 0 {
			t.Errorf("%s names no oldest Python", name)
		}
		for _, match := range matches {
			minors[match[1]] = true
		}
	}
	pins := read(t, "tools/requirements.txt")
	for minor := range minors {
		if len(minors) != 1 || !strings.Contains(pins, `python_version == "3.`+minor+`"`) {
			t.Errorf("the oldest Python is given as %v, and the pins are:\n%s", minors, pins)
		}
	}
}
