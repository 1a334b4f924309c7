package check

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"reflect"
	"runtime"
	"strings"
)

// callsLibrary reports whether f is one of ours under another name, or itself calls neurofit's library.
// That is borrowing too. This catches an honest shortcut, and is no defence against a cheat.
func callsLibrary[F any](f F) bool {
	function := runtime.FuncForPC(reflect.ValueOf(f).Pointer())
	fileName, line := function.FileLine(function.Entry())
	if strings.HasPrefix(function.Name(), "neurofit/") {
		return !strings.HasSuffix(fileName, "_test.go")
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, fileName, nil, 0)
	if err != nil {
		return false
	}
	for _, declaration := range file.Decls {
		first, last := files.Position(declaration.Pos()).Line, files.Position(declaration.End()).Line
		if first <= line && line <= last {
			return callsAny(declaration, libraryNames(file))
		}
	}
	return false
}

// libraryNames returns the names under which a file imports packages of lib.
func libraryNames(file *ast.File) map[string]bool {
	names := map[string]bool{}
	for _, imported := range file.Imports {
		folder := strings.Trim(imported.Path.Value, `"`)
		name := path.Base(folder)
		if imported.Name != nil {
			name = imported.Name.Name
		}
		names[name] = strings.HasPrefix(folder, "neurofit/lib/")
	}
	return names
}

func callsAny(declaration ast.Decl, packages map[string]bool) bool {
	for node := range ast.Preorder(declaration) {
		call, isCall := node.(*ast.CallExpr)
		if !isCall {
			continue
		}
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
			// An identifier with an Obj is the student's own variable, which hides the package.
			if owner, ok := selector.X.(*ast.Ident); ok && owner.Obj == nil && packages[owner.Name] {
				return true
			}
		}
	}
	return false
}
