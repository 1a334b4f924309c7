package compartment

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

// fault is an error that lies under some keys of a TOML file. Tables of an array are numbered from 0.
type fault struct {
	error
	path []string
}

func (f fault) Unwrap() error { return f.error }

// at places an error under more keys.
func at(err error, path ...string) error {
	inner, _ := errors.AsType[fault](err)
	return fault{err, slices.Concat(path, inner.path)}
}

func channelPath(i int) []string { return []string{"channel", strconv.Itoa(i)} }
func gatePath(i, j int) []string { return append(channelPath(i), "gate", strconv.Itoa(j)) }

// firstLine returns the line with which the start of a text comes to have a property, or 0 if it never does.
// The TOML reader does not tell the tables of an array apart, so this is how a key's line is found.
func firstLine(text string, has func(start string, tree map[string]any) bool) int {
	const longestValue = 100 // Lines.
	lines := strings.SplitAfter(text, "\n")
	found := sort.Search(len(lines), func(last int) bool {
		for end := last + 1; end <= min(len(lines), last+longestValue); end++ { // A value may go on over several lines.
			var tree map[string]any
			start := strings.Join(lines[:end], "")
			if _, err := toml.Decode(start, &tree); err == nil {
				return has(start, tree)
			}
		}
		return false
	})
	return (found + 1) % (len(lines) + 1)
}

var readersPlace = regexp.MustCompile(`^toml: (line \d+:? )?(\(last key "[^)]*"\): )?`)

// locateDecoding returns the first error of syntax, key or type in a text, with its line.
func locateDecoding(text string, err error) error {
	line := 0
	_, syntaxErr := toml.Decode(text, new(map[string]any))
	if syntax, ok := errors.AsType[toml.ParseError](syntaxErr); ok {
		line = syntax.Position.Line
		err = fmt.Errorf("%s; a model description is TOML, in which names and formulas stand in quotes", syntax.Message)
	} else {
		line = firstLine(text, func(start string, _ map[string]any) bool {
			_, startErr := decode(start)
			if startErr != nil {
				err = startErr
			}
			return startErr != nil
		})
	}
	return fmt.Errorf("line %d: %s", line, readersPlace.ReplaceAllString(err.Error(), ""))
}

// locateFault adds the line of a fault's key or, if that is missing, of its table.
func locateFault(text string, err error) error {
	f, _ := errors.AsType[fault](err)
	for path := f.path; len(path) > 0; path = path[:len(path)-1] {
		if line := firstLine(text, func(_ string, tree map[string]any) bool { return holds(tree, path) }); line > 0 {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
	return err
}

func holds(node any, path []string) bool {
	if len(path) == 0 {
		return node != nil
	}
	index, _ := strconv.Atoi(path[0])
	switch node := node.(type) {
	case map[string]any:
		return holds(node[path[0]], path[1:])
	case []map[string]any:
		return index < len(node) && holds(node[index], path[1:])
	case []any:
		return index < len(node) && holds(node[index], path[1:])
	}
	return false
}
