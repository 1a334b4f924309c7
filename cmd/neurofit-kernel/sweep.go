//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

type process struct {
	id, parent int
	command    string
}

// sweep kills the processes that name a folder, with their descendants, and removes it.
func sweep(scratch string) error {
	names := regexp.MustCompile(regexp.QuoteMeta(scratch) + `([/\s]|$)`)
	for range 20 { // A process may start another before it is killed.
		doomed := family(processes(), func(p process) bool { return names.MatchString(p.command) })
		if len(doomed) == 0 {
			break
		}
		for _, id := range doomed {
			_ = syscall.Kill(id, syscall.SIGKILL) // It may have ended by itself.
		}
		time.Sleep(50 * time.Millisecond)
	}
	return os.RemoveAll(scratch)
}

// family returns the chosen processes and their descendants.
func family(all []process, chosen func(process) bool) (ids []int) {
	for known := -1; known < len(ids); {
		known = len(ids)
		for _, p := range all {
			if !slices.Contains(ids, p.id) && (chosen(p) || slices.Contains(ids, p.parent)) {
				ids = append(ids, p.id)
			}
		}
	}
	return ids
}

// processes reads /proc where there is one, since a container may lack ps.
func processes() (all []process) {
	folders, _ := filepath.Glob("/proc/[0-9]*")
	for _, folder := range folders {
		status, _ := os.ReadFile(filepath.Join(folder, "stat")) // "id (name) state parent …"
		command, _ := os.ReadFile(filepath.Join(folder, "cmdline"))
		p, state := process{command: strings.ReplaceAll(string(command), "\x00", " ")}, ""
		afterName := string(status[strings.LastIndex(string(status), ")")+1:])
		if _, err := fmt.Sscan(filepath.Base(folder)+afterName, &p.id, &state, &p.parent); err == nil {
			all = append(all, p)
		}
	}
	if len(folders) > 0 {
		return all
	}
	listing, _ := exec.Command("ps", "-A", "-ww", "-o", "pid=", "-o", "ppid=", "-o", "command=").Output()
	for line := range strings.Lines(string(listing)) {
		p := process{command: line}
		if _, err := fmt.Sscan(line, &p.id, &p.parent); err == nil {
			all = append(all, p)
		}
	}
	return all
}
