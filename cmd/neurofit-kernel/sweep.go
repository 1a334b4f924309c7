//go:build unix

package main

import (
	"bytes"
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

// family returns the chosen processes and their descendants. A child may be listed before its parent,
// so it goes through the list until it finds no more.
func family(all []process, chosen func(process) bool) (ids []int) {
	for {
		before := len(ids)
		for _, p := range all {
			belongs := chosen(p) || slices.Contains(ids, p.parent)
			if belongs && !slices.Contains(ids, p.id) {
				ids = append(ids, p.id)
			}
		}
		if len(ids) == before {
			return ids
		}
	}
}

// processes lists those that are running. It reads /proc where there is one, since a container may lack ps.
func processes() (all []process) {
	folders, _ := filepath.Glob("/proc/[0-9]*")
	if len(folders) == 0 {
		return processesFromPS()
	}
	for _, folder := range folders {
		if p, ok := readProcess(folder); ok {
			all = append(all, p)
		}
	}
	return all
}

// readProcess reads a folder of /proc. It fails if the process has ended meanwhile.
func readProcess(folder string) (p process, ok bool) {
	status, _ := os.ReadFile(filepath.Join(folder, "stat")) // "id (name) state parent …"
	command, _ := os.ReadFile(filepath.Join(folder, "cmdline"))
	p.command = strings.ReplaceAll(string(command), "\x00", " ")
	afterName := status[bytes.LastIndexByte(status, ')')+1:] // The name may hold spaces and brackets.
	var state string
	_, err := fmt.Sscan(filepath.Base(folder)+string(afterName), &p.id, &state, &p.parent)
	return p, err == nil
}

func processesFromPS() (all []process) {
	listing, _ := exec.Command("ps", "-A", "-ww", "-o", "pid=", "-o", "ppid=", "-o", "command=").Output()
	for line := range strings.Lines(string(listing)) {
		p := process{command: line}
		if _, err := fmt.Sscan(line, &p.id, &p.parent); err == nil {
			all = append(all, p)
		}
	}
	return all
}
