// Package shell writes commands for a user to copy into a POSIX shell.
package shell

import (
	"regexp"
	"strings"
)

// plainWord needs no quotes. It may not begin with =, which zsh would expand.
var plainWord = regexp.MustCompile(`^[\w./:,+-][\w./:,+=-]*$`)

// Join returns a command line in which each of the words stays one word, whatever it holds.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Path returns a file's name in a form that no command takes for a flag.
func Path(name string) string {
	if strings.HasPrefix(name, "-") {
		return "./" + name
	}
	return name
}
