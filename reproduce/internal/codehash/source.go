package codehash

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// sourcePackage indexes the top-level declarations of one folder.
type sourcePackage struct {
	dir, name string
	all       []*declaration
	named     map[string][]*declaration // A method is listed under its type's name.
}

type declaration struct {
	pkg     *sourcePackage
	file    string
	node    ast.Node
	text    []byte
	sum     string // Of text, once it has been reached.
	imports imports
	embeds  []string // Patterns of go:embed directives.
}

type imports struct {
	named map[string][]string // From the name used in the file to import paths.
	blank []string
}

// load parses a folder once. Of its test files it reads only testFile. Files
// for other platforms are read too, so the result is the same on all.
func (w *walker) load(dir, testFile string) *sourcePackage {
	key := dir
	if strings.HasSuffix(testFile, "_test.go") {
		key = filepath.Join(dir, testFile)
	}
	if pkg, ok := w.packages[key]; ok {
		return pkg
	}
	pkg := &sourcePackage{dir: dir, named: map[string][]*declaration{}}
	if w.err != nil {
		return pkg
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		w.err = err
	}
	for _, entry := range entries {
		name := entry.Name()
		isSource := strings.HasSuffix(name, ".go") && name[0] != '.'
		isOtherTest := strings.HasSuffix(name, "_test.go") && name != testFile
		if isSource && !isOtherTest {
			if err := pkg.addFile(w.fset, filepath.Join(dir, name)); err != nil {
				w.err = err
			}
		}
	}
	if w.err == nil {
		w.packages[key] = pkg
	}
	return pkg
}

var embedDirective = regexp.MustCompile(`(?m)^\s*//go:embed (.*)$`)

func (pkg *sourcePackage) addFile(fset *token.FileSet, name string) error {
	source, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	file, err := parser.ParseFile(fset, name, source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	pkg.name = file.Name.Name
	fileImports, previous := importsOf(file), file.Name.End()
	between := func(from, to token.Pos) []byte { return source[from-file.FileStart : to-file.FileStart] }
	add := func(node ast.Node, names ...string) {
		d := &declaration{pkg: pkg, file: name, node: node, text: between(node.Pos(), node.End()), imports: fileImports}
		for _, directive := range embedDirective.FindAllSubmatch(between(previous, node.Pos()), -1) {
			patterns := strings.NewReplacer("all:", "", `"`, "").Replace(string(directive[1]))
			d.embeds = append(d.embeds, strings.Fields(patterns)...)
		}
		previous = node.End()
		pkg.all = append(pkg.all, d)
		for _, name := range names {
			if name != "_" {
				pkg.named[name] = append(pkg.named[name], d)
			}
		}
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			add(decl, functionOwner(decl))
		case *ast.GenDecl:
			if decl.Tok == token.CONST { // A constant's value may depend on its place in the group.
				add(decl, declaredNames(decl.Specs...)...)
				continue
			}
			for _, spec := range decl.Specs {
				add(spec, declaredNames(spec)...)
			}
		}
	}
	return nil
}

// functionOwner returns a function's name, or the name of a method's type.
func functionOwner(f *ast.FuncDecl) string {
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name
			}
		}
	}
	return f.Name.Name
}

func declaredNames(specs ...ast.Spec) []string {
	var names []string
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names
}

// decoration is what an import path may add to its package's name.
var decoration = regexp.MustCompile(`[/.]v\d+$|-go$`)

func importsOf(file *ast.File) imports {
	result := imports{named: map[string][]string{}}
	for _, spec := range file.Imports {
		importPath := strings.Trim(spec.Path.Value, "\"`")
		name := strings.TrimPrefix(path.Base(decoration.ReplaceAllString(importPath, "")), "go-")
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if name == "_" {
			result.blank = append(result.blank, importPath)
		} else {
			result.named[name] = append(result.named[name], importPath)
		}
	}
	return result
}

// tokens returns source without its comments and layout.
func tokens(source []byte) []byte {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	var out []byte
	for {
		_, tok, literal := s.Scan()
		if tok == token.EOF {
			return out
		}
		if !tok.IsLiteral() {
			literal = tok.String()
		}
		out = append(append(out, literal...), ' ')
	}
}
