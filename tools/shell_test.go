//go:build unix

package tools_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// shell runs commands as one user would in a terminal.
type shell struct {
	t         *testing.T
	dir       string
	variables []string
	user      *syscall.Credential
}

var setByMake = regexp.MustCompile(`^(NEUROFIT_|JUPYTER|MAKE)`)

// newShell has the test's environment, less all that make and tools/environment.sh put there.
func newShell(t *testing.T, dir string) shell {
	s := shell{t: t, dir: dir}
	for _, variable := range os.Environ() {
		if !setByMake.MatchString(variable) {
			s.variables = append(s.variables, variable)
		}
	}
	if path := os.Getenv("NEUROFIT_USER_PATH"); path != "" {
		return s.with("PATH=" + path)
	}
	return s
}

func (s shell) with(variables ...string) shell {
	s.variables = slices.Concat(s.variables, variables)
	return s
}

func (s shell) as(t *testing.T) shell {
	s.t = t
	return s
}

func (s shell) in(dir string) shell {
	s.dir = dir
	return s
}

// command gives the script its arguments as $1, $2 and so on.
func (s shell) command(script string, arguments ...string) *exec.Cmd {
	words := append([]string{"-ec", script, "sh"}, arguments...)
	cmd := exec.CommandContext(s.t.Context(), "/bin/sh", words...)
	cmd.Dir = s.dir
	cmd.Env = s.variables
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.user, Setpgid: true}
	return cmd
}

func (s shell) run(script string, arguments ...string) string {
	s.t.Helper()
	output, err := s.command(script, arguments...).CombinedOutput()
	if err != nil {
		s.t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

func checkout(t *testing.T) string {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%.3000s", part, text)
		}
	}
}

func needGit(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
}

// read returns a file of the checkout.
func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(checkout(t), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
