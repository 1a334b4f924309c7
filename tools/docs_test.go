//go:build unix

package tools_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// givenFile holds, for each page with fragments of Go, the imports and variables that they take for granted.
const givenFile = "tools/testdata/given.txtar"

// example is one package of Go from the manual: a whole program, or all the fragments of a page.
type example struct {
	name      string
	sources   []string // Its files. A //line comment in each makes errors name the page and its line.
	isProgram bool
}

// TestTheManualsGo compiles every block of Go in the README and docs/, and runs those that are whole programs.
func TestTheManualsGo(t *testing.T) {
	examples := manualsExamples(t)
	faults := compile(t, examples)
	for _, fault := range faults {
		t.Error(fault)
	}
	if len(faults) > 0 {
		t.Fatalf("if a fragment only lacks an import or a variable, declare that in %s", givenFile)
	}
	for _, e := range examples {
		if e.isProgram {
			t.Run(e.name, func(t *testing.T) { runProgram(t, e.sources[0]) })
		}
	}
}

// Each fragment but the first has one mistake, which must be reported at its line of the page.
func TestWrongFragmentsAreFound(t *testing.T) {
	const given = "import \"strings\"\n\nvar text string\n"
	page := strings.Join([]string{
		"```go", "words := strings.Fields(text)", "```",
		"```go", "count := len(words) + unknown", "```",
		"```go", "%%", "strings.Repeat(text)", "```",
		"```go", "func half(n int) string { return n / 2 }", "```",
	}, "\n")
	faults := compile(t, examplesOf("page.md", page, given))
	if len(faults) != 3 {
		t.Errorf("want three faults, got %q", faults)
	}
	expect(t, strings.Join(faults, "\n"), "page.md:5", "page.md:9", "page.md:12")
}

func manualsExamples(t *testing.T) (examples []example) {
	given := map[string]string{}
	for _, file := range txtar.Parse([]byte(read(t, givenFile))).Files {
		given[file.Name] = string(file.Data)
	}
	pages, err := fs.Glob(os.DirFS(checkout(t)), "docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "README.md") {
		ofPage := examplesOf(page, read(t, page), given[page])
		if slices.ContainsFunc(ofPage, func(e example) bool { return !e.isProgram }) {
			delete(given, page)
		}
		examples = append(examples, ofPage...)
	}
	for page := range given {
		t.Errorf("%s has a section for %s, which has no fragment of Go", givenFile, page)
	}
	return examples
}

var (
	packageClause  = regexp.MustCompile(`(?m)^package \w+`)
	importKeyword  = regexp.MustCompile(`(?m)^import\b`)
	importsOfGiven = regexp.MustCompile(`(?ms)^import (\(.*?\)|[^\n]*)`)
	// GoNB's own lines begin with ! or %. One of them, %%, says that statements follow.
	gonbLine       = regexp.MustCompile(`(?m)^[!%].*`)
	gonbStatements = regexp.MustCompile(`(?m)^%%`)
)

// examplesOf returns each whole program of a page, and one more package for all its fragments.
//
// In that package, a block of declarations is a file. The blocks of statements follow each other in one
// function, each within the scope of those before it, so it can use their variables as a reader would.
func examplesOf(page, text, given string) (examples []example) {
	imports := importsOfGiven.FindString(given) + "\n"
	var files, bodies []string
	for _, block := range parseMarkdown(text).blocks {
		if block.language != "go" {
			continue
		}
		if packageClause.MatchString(block.code) {
			name := fmt.Sprintf("%s:%d", page, block.line)
			source := located(page, block.line, block.code)
			examples = append(examples, example{name: name, sources: []string{source}, isProgram: true})
			continue
		}
		declarations, statements := splitFragment(block.code)
		file := located(page, block.line, declarations)
		if !importKeyword.MatchString(declarations) {
			file = imports + file
		}
		files = append(files, file)
		statementsLine := block.line + strings.Count(declarations, "\n")
		bodies = append(bodies, "{\n"+located(page, statementsLine, statements))
	}
	if len(files) == 0 {
		return examples
	}
	function := "func _() error {\n" + strings.Join(bodies, "") + strings.Repeat("}", len(bodies)) + "\nreturn nil\n}\n"
	files = append(files, imports+function, located(givenFile, 1, given))
	for i := range files {
		files[i] = "package fragments\n" + files[i]
	}
	return append(examples, example{name: page, sources: files})
}

// located tells the compiler that code stands on a line of a page.
func located(page string, line int, code string) string {
	return fmt.Sprintf("//line %s:%d\n%s", page, line, code)
}

// splitFragment returns the part of a block that belongs outside a function, and the part that belongs inside.
// GoNB's own lines are blanked.
func splitFragment(code string) (declarations, statements string) {
	blank := func(code string) string { return gonbLine.ReplaceAllString(code, "") }
	if at := gonbStatements.FindStringIndex(code); at != nil {
		return blank(code[:at[0]]), blank(code[at[0]:])
	}
	if _, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+blank(code), 0); err == nil {
		return blank(code), ""
	}
	return "", blank(code)
}

// unused matches the only errors that a fragment may have, since it need not show what becomes of a value.
var unused = regexp.MustCompile(`declared and not used|imported( as \w+)? and not used`)

// compile parses and type-checks examples against the checkout's packages, and returns what is wrong with them.
func compile(t *testing.T, examples []example) (faults []string) {
	positions := token.NewFileSet()
	parsed := make([][]*ast.File, len(examples))
	imported := map[string]bool{}
	for i, e := range examples {
		for _, source := range e.sources {
			file, err := parser.ParseFile(positions, "", source, 0)
			if err != nil {
				faults = append(faults, fmt.Sprintf("%s: %v", e.name, err))
				continue
			}
			parsed[i] = append(parsed[i], file)
			for _, spec := range file.Imports {
				imported[strings.Trim(spec.Path.Value, `"`)] = true
			}
		}
	}

	packages := build(t, positions, slices.Sorted(maps.Keys(imported)))
	for i, e := range examples {
		report := func(err error) {
			if e.isProgram || !unused.MatchString(err.Error()) {
				faults = append(faults, err.Error())
			}
		}
		checker := types.Config{Importer: packages, Error: report}
		_, _ = checker.Check(e.name, positions, parsed[i], nil) // Every error goes to report.
	}
	return faults
}

// build compiles packages with one go command, and returns what lets the type checker import them.
func build(t *testing.T, positions *token.FileSet, importPaths []string) types.Importer {
	list := newShell(t, checkout(t)).command(`go list -export -f '{{.ImportPath}} {{.Export}}' "$@"`, importPaths...)
	var messages strings.Builder
	list.Stderr = &messages
	output, err := list.Output()
	if err != nil {
		t.Fatalf("building what the examples import: %v\n%s", err, &messages)
	}
	compiled := map[string]string{}
	for line := range strings.Lines(string(output)) {
		importPath, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[importPath] = file
	}
	return importer.ForCompiler(positions, "gc", func(importPath string) (io.ReadCloser, error) {
		if compiled[importPath] == "" {
			return nil, errors.New("it was not built")
		}
		return os.Open(compiled[importPath])
	})
}

// runProgram builds a program against the checkout, and runs it in an empty folder.
func runProgram(t *testing.T, source string) {
	if strings.Contains(source, installedProgram(t)) {
		t.Skip("`make test-python` runs it, against the module as a user installs it")
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "main.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	newShell(t, checkout(t)).run(`go build -o "$1/program" "$1/main.go"; cd "$1"; ./program`, folder)
}
