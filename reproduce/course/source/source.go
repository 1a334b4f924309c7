// Package source reads the Go in a lesson's notebook, so that it can be compiled outside the kernel.
package source

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"regexp"
	"slices"
	"strings"
)

// Cell is a cell of code.
type Cell struct {
	ID           string // The name that nbgrader knows it by, or "".
	IsExercise   bool
	Declarations string // What stands before %%.
	Main         string // What stands after it.
}

var (
	mainMark = regexp.MustCompile(`(?m)^%(%|main\b).*$`)
	command  = regexp.MustCompile(`(?m)^[!%].*$`) // A line for the shell or the kernel.
)

// Read returns a notebook's cells of code.
func Read(path string) ([]Cell, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var notebook struct {
		Cells []struct {
			Type     string `json:"cell_type"`
			Source   []string
			Metadata struct {
				Nbgrader struct {
					ID       string `json:"grade_id"`
					Solution bool
				}
			}
		}
	}
	if err := json.Unmarshal(content, &notebook); err != nil {
		return nil, fmt.Errorf("%s is not a notebook (%w); save it again from Jupyter", path, err)
	}
	var cells []Cell
	for _, c := range notebook.Cells {
		if c.Type != "code" {
			continue
		}
		parts := append(mainMark.Split(strings.Join(c.Source, ""), 2), "")
		cells = append(cells, Cell{
			ID:           c.Metadata.Nbgrader.ID,
			IsExercise:   c.Metadata.Nbgrader.Solution,
			Declarations: command.ReplaceAllString(parts[0], ""),
			Main:         strings.TrimSpace(parts[1]),
		})
	}
	return cells, nil
}

// File returns the cells' declarations as one file of a package. As in the kernel, a later declaration replaces
// an earlier one of the same name, and a cell that cannot be parsed declares nothing.
// The kernel also mends the imports, so pass the file through goimports.
func File(packageName string, cells []Cell) string {
	var imports, others []declaration
	for _, cell := range cells {
		for _, d := range parse(cell.Declarations) {
			others = slices.DeleteFunc(others, func(earlier declaration) bool { return earlier.name == d.name })
			if d.name == "" {
				imports = append(imports, d)
			} else if d.name != "main" {
				others = append(others, d)
			}
		}
	}
	file := "package " + packageName + "\n"
	for _, d := range slices.Concat(imports, others) {
		file += "\n" + d.text + "\n"
	}
	return file
}

// declaration is one import, function, type, or group of constants or variables.
type declaration struct {
	name string // Empty for an import.
	text string
}

func parse(code string) (declarations []declaration) {
	code = "package cell\n" + code
	file, err := parser.ParseFile(token.NewFileSet(), "", code, 0)
	if err != nil {
		return nil
	}
	text := func(node ast.Node) string { return code[node.Pos()-1 : node.End()-1] }
	for _, d := range file.Decls {
		name := ""
		switch d := d.(type) {
		case *ast.FuncDecl:
			name = d.Name.Name
			if d.Recv != nil {
				name = strings.TrimPrefix(text(d.Recv.List[0].Type), "*") + "." + name
			}
		case *ast.GenDecl:
			name = firstName(d)
		}
		declarations = append(declarations, declaration{name, text(d)})
	}
	return declarations
}

func firstName(group *ast.GenDecl) string {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			return spec.Name.Name
		case *ast.ValueSpec:
			return spec.Names[0].Name
		}
	}
	return ""
}
