package check

import (
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"runtime"
	"strings"
)

// callsPaper reports whether f is one of ours under another name, or itself names something of a paper.go.
// That is borrowing too. It catches an honest shortcut, and is no defence against a cheat.
func callsPaper[F any](f F) bool {
	function := runtime.FuncForPC(reflect.ValueOf(f).Pointer())
	path, line := function.FileLine(function.Entry())
	if strings.HasPrefix(function.Name(), "neurofit/") {
		return !strings.HasSuffix(path, "_test.go")
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, nil, 0)
	if err != nil {
		return false
	}
	for _, declaration := range file.Decls {
		first, last := files.Position(declaration.Pos()).Line, files.Position(declaration.End()).Line
		if first <= line && line <= last {
			return namesPaper(declaration)
		}
	}
	return false
}

func namesPaper(declaration ast.Decl) bool {
	for node := range ast.Preorder(declaration) {
		if selector, ok := node.(*ast.SelectorExpr); ok && strings.HasPrefix(selector.Sel.Name, "Paper") {
			return true
		}
	}
	return false
}
