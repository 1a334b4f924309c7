package recfile

import (
	"fmt"
	"strings"
)

// messenger words the warnings and errors about one file.
type messenger struct {
	path       string
	warn       func(string)
	optionName func(string) string
	said       map[string]bool
}

func newMessenger(path string, warn func(string), optionName func(string) string) messenger {
	return messenger{path: path, warn: warn, optionName: optionName, said: map[string]bool{}}
}

// warnf gives each warning once, however many sweeps it applies to.
func (m messenger) warnf(format string, args ...any) { m.warnAbout(m.path, format, args...) }

func (m messenger) warnAbout(name, format string, args ...any) {
	message := name + ": " + fmt.Sprintf(format, args...)
	if m.warn != nil && !m.said[message] {
		m.said[message] = true
		m.warn(message)
	}
}

func (m messenger) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", m.path, fmt.Errorf(format, args...))
}

func (m messenger) option(field string) string {
	if m.optionName == nil {
		return "the option " + field
	}
	return m.optionName(field)
}

// garbledUnit refuses a unit that a wrong encoding has damaged. field is the option that replaces it.
func (m messenger) garbledUnit(unit, field string) error {
	return m.errorf("the unit %q has a garbled character; write it with plain letters, such as uA for µA, or set %s",
		unit, m.option(field))
}

// mostNamed is how many columns or files one warning lists.
const mostNamed = 30

// enumerate joins the first names, and counts the rest.
func enumerate(names []string) string {
	if len(names) > mostNamed {
		return strings.Join(names[:mostNamed], ", ") + " and " + plural(len(names)-mostNamed, "other", "others")
	}
	return strings.Join(names, ", ")
}

func wasOrWere(count int) string {
	if count == 1 {
		return "was"
	}
	return "were"
}

// plural returns a count with its noun, as in "1 train" and "2 trains".
func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
