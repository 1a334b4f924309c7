//go:build unix

package tools_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestAnArchiveNamesItsCommit(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	source, _ := os.Getwd()
	s := newShell(t, t.TempDir()).with("SOURCE=" + source + "/..")
	commits := strings.Fields(s.run(`mkdir -p clone/tools zip && cd clone && git init -q . && cp "$SOURCE/.gitattributes" .
		sed "s/^archived=.*/archived='\$Format:%H\$'/" "$SOURCE/tools/revision.sh" >tools/revision.sh
		git add . && git -c user.name=test -c user.email=test@example.org commit -qm first
		git rev-parse HEAD; sh tools/revision.sh
		git archive HEAD | tar -xC ../zip && cd ../zip && sh tools/revision.sh`))
	if len(commits) != 3 || commits[1] != commits[0] || commits[2] != commits[0] {
		t.Errorf("git, a clone and an archive say %q", commits)
	}
}

func TestOnePythonVersionIsPromisedAndChecked(t *testing.T) {
	found := map[string]bool{}
	for _, path := range []string{"../README.md", "../docs/reproducing.md", "prerequisites.sh"} {
		content, _ := os.ReadFile(path)
		for _, match := range regexp.MustCompile(`Python 3\.(\d+) or later|version_info < \(3, (\d+)\)`).FindAllSubmatch(content, -1) {
			found[string(match[1])+string(match[2])] = true
		}
	}
	pins, _ := os.ReadFile("requirements.txt")
	for minor := range found {
		if len(found) != 1 || !strings.Contains(string(pins), `python_version == "3.`+minor+`"`) {
			t.Errorf("the oldest Python is given as %v, and the pins are:\n%s", found, pins)
		}
	}
}
