package runner

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
)

// deviceTag marks a cell that every file after it needs when training is not on
// the CPU, since only that cell links the device's back end.
const deviceTag = "trains-on-device"

// cell is one of a notebook's, with the fields that an execution needs.
type cell struct {
	Type     string `json:"cell_type"`
	Source   source `json:"source"`
	Metadata struct {
		Tags []string `json:"tags,omitempty"`
	} `json:"metadata"`
	Outputs []json.RawMessage `json:"outputs"`
	Count   *int              `json:"execution_count"`

	number int // Among all the notebook's cells, from 1.
}

// source is a string in the file, or a list of lines.
type source string

func (s *source) UnmarshalJSON(content []byte) error {
	var lines []string
	if json.Unmarshal(content, &lines) != nil {
		return json.Unmarshal(content, (*string)(s))
	}
	*s = source(strings.Join(lines, ""))
	return nil
}

// document is a notebook's code.
type document struct {
	Cells    []cell          `json:"cells"`
	Metadata json.RawMessage `json:"metadata"`
	Format   int             `json:"nbformat"`
	Minor    int             `json:"nbformat_minor"`
}

// code returns the cells that Jupyter would run, without their outputs.
func (nb notebookFile) code() (d document, err error) {
	if err := json.Unmarshal(nb.content, &d); err != nil {
		return d, fmt.Errorf("notebooks/%s.ipynb is not a notebook (%w); restore it, or save it again from Jupyter", nb.name, err)
	}
	for i := range d.Cells {
		d.Cells[i].number, d.Cells[i].Outputs, d.Cells[i].Count = i+1, []json.RawMessage{}, nil
	}
	d.Cells = each.Where(d.Cells, func(c cell) bool { return c.Type == "code" && strings.TrimSpace(string(c.Source)) != "" })
	d.Minor = 4 // The last version whose cells need no ids.
	return d, nil
}

var mainMarker = regexp.MustCompile(`(?m)^%%[ \t]*\n`)

// excerpt cuts a notebook down to what makes some files: the declarations before
// them, and the statements that name them with those that these depend on.
// Every line keeps its number.
func (d document) excerpt(files []string, onDevice bool) (document, error) {
	var kept []cell
	for _, c := range d.Cells {
		text := string(c.Source)
		if marker := mainMarker.FindStringIndex(text); len(files) == 0 {
			break
		} else if marker != nil && (!onDevice || !slices.Contains(c.Metadata.Tags, deviceTag)) {
			body := text[marker[1]:]
			named := each.Where(files, func(file string) bool { return mentions(body, file) })
			files = each.Where(files, func(file string) bool { return !slices.Contains(named, file) })
			if text = text[:marker[0]]; len(named) > 0 {
				text += "%%\n" + statementsFor(body, named)
			}
		}
		if c.Source = source(text); strings.TrimSpace(text) != "" {
			kept = append(kept, c)
		}
	}
	if len(files) > 0 {
		return d, fmt.Errorf("no cell names %s after its %%%%; name it in a comment on the line that writes it", files[0])
	}
	d.Cells = kept
	return d, nil
}

func mentions(code, file string) bool {
	return regexp.MustCompile(`(^|[^\w-])` + regexp.QuoteMeta(file) + `\b`).MatchString(code)
}

// statementsFor blanks the lines of a cell's body that some files do not need.
func statementsFor(body string, files []string) string {
	positions := token.NewFileSet()
	parsed, err := parser.ParseFile(positions, "", "package main; func main() { "+body+"\n}", parser.SkipObjectResolution)
	if err != nil {
		return body // The kernel will say what is wrong.
	}
	statements := parsed.Decls[0].(*ast.FuncDecl).Body.List
	lines, declared := strings.Split(body, "\n"), []string{}
	for _, statement := range statements {
		declared = append(declared, declaredBy(statement)...)
	}
	kept, needed := make([]string, len(lines)), map[string]bool{}
	var unused []string
	for _, statement := range slices.Backward(statements) {
		from, to := positions.Position(statement.Pos()).Line-1, positions.Position(statement.End()).Line
		text := strings.Join(lines[from:to], "\n")
		variables := each.Where(namesIn(statement), func(name string) bool { return slices.Contains(declared, name) })
		makes := slices.ContainsFunc(files, func(file string) bool { return mentions(text, file) })
		prepares := slices.ContainsFunc(variables, func(name string) bool { return needed[name] }) && !presents(statement)
		if !makes && !prepares && !stops(statement, kept) {
			continue
		}
		copy(kept[from:], lines[from:to])
		for _, name := range variables {
			needed[name] = true
		}
		unused = append(unused, declaredBy(statement)...)
	}
	for _, name := range unused {
		kept = append(kept, "_ = "+name)
	}
	return strings.Join(kept, "\n")
}

func declaredBy(statement ast.Stmt) (names []string) {
	var targets []ast.Expr
	switch s := statement.(type) {
	case *ast.AssignStmt:
		if s.Tok == token.DEFINE {
			targets = s.Lhs
		}
	case *ast.DeclStmt:
		for node := range ast.Preorder(s) {
			if spec, ok := node.(*ast.ValueSpec); ok {
				targets = append(targets, each.Of(spec.Names, func(name *ast.Ident) ast.Expr { return name })...)
			}
		}
	}
	for _, target := range targets {
		names = append(names, namesIn(target)...)
	}
	return each.Where(names, func(name string) bool { return name != "_" })
}

func namesIn(root ast.Node) (names []string) {
	for node := range ast.Preorder(root) {
		if name, ok := node.(*ast.Ident); ok {
			names = append(names, name.Name)
		}
	}
	return names
}

// presents reports whether a statement only writes or shows something, through the notebook's Output.
func presents(statement ast.Stmt) bool {
	_, isCall := statement.(*ast.ExprStmt)
	names := namesIn(statement)
	return isCall && len(names) > 0 && names[0] == "out"
}

// stops reports whether a statement may end the cell before lines that are kept, as a check of an error does.
func stops(statement ast.Stmt, kept []string) bool {
	for node := range ast.Preorder(statement) {
		if _, returns := node.(*ast.ReturnStmt); returns {
			return strings.Join(kept, "") != ""
		}
	}
	return slices.Contains(namesIn(statement), "Check") && strings.Join(kept, "") != ""
}
