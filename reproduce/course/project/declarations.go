package project

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strings"

	"neurofit/reproduce/course/source"
)

// declaration is a function, a type with its methods, or a group of constants or variables.
type declaration struct {
	name     string // The first that it declares.
	text     string
	imports  string          // All those of its notebook.
	mentions map[string]bool // Every name in the text.
	isStub   bool
}

// declarations finds a declaration by any name that it declares.
type declarations map[string]*declaration

// readDeclarations returns what a notebook declares, and the names of its exercises.
func readDeclarations(notebook string) (all declarations, exercises []string, err error) {
	cells, err := source.Read(notebook)
	if err != nil {
		return nil, nil, err
	}
	for _, cell := range cells {
		if cell.IsExercise {
			exercises = append(exercises, cell.ID)
		}
	}
	code := source.File("main", cells)
	file, err := parser.ParseFile(token.NewFileSet(), "", code, 0)
	if err != nil {
		return nil, nil, err
	}
	all, imports := declarations{}, ""
	for _, node := range file.Decls { // The imports come first.
		text, names := code[node.Pos()-1:node.End()-1]+"\n", declaredBy(node)
		if len(names) == 0 {
			imports += text
			continue
		}
		d := all[names[0]]
		if d == nil {
			d = &declaration{name: names[0], imports: imports, mentions: map[string]bool{}}
		}
		d.add(node, text)
		for _, name := range names {
			all[name] = d
		}
	}
	delete(all, "_")
	return all, exercises, nil
}

func (d *declaration) add(node ast.Decl, text string) {
	d.text += text
	for _, name := range namesIn(node) {
		d.mentions[name] = true
	}
	if function, ok := node.(*ast.FuncDecl); ok && function.Body != nil {
		d.isStub = len(function.Body.List) == 1 && strings.Contains(text, "panic(check.NotWritten)")
	}
}

// declaredBy returns no name for an import, and that of its type for a method.
func declaredBy(node ast.Decl) (names []string) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		if node.Recv != nil {
			return namesIn(node.Recv.List[0].Type)[:1]
		}
		return []string{node.Name.Name}
	case *ast.GenDecl:
		for _, spec := range node.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					names = append(names, name.Name)
				}
			}
		}
	}
	return names
}

func namesIn(tree ast.Node) (names []string) {
	for node := range ast.Preorder(tree) {
		if name, ok := node.(*ast.Ident); ok {
			names = append(names, name.Name)
		}
	}
	return names
}
