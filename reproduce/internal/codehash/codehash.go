// Package codehash fingerprints the source code that a function can reach.
//
// The walk starts at the function's declaration and follows names: a name
// reaches the top-level declarations so called, in its own package or in an
// imported one of the module, and a type reaches all its methods. That may
// take in code that never runs, but misses none. Comments and layout do not
// count; assembly, embedded files, and the versions of Go and of directly
// imported modules do.
package codehash

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/mod/modfile"
)

// ErrEdited means that the source on disk is newer than the program.
var ErrEdited = errors.New("was edited while the program ran; run it again")

// Module is the source of a module, parsed as far as it has been reached. It
// is not for concurrent use.
type Module struct {
	root     string
	built    time.Time
	ignored  []string
	module   *modfile.File
	fset     *token.FileSet
	packages map[string]*sourcePackage // By folder, or by the test file that was read with it.
}

// Open prepares the module at root. Packages in ignored are never entered. To
// reach a file that was saved after built is an error, since it may no longer
// be the source of the running program.
func Open(root string, built time.Time, ignored ...string) (*Module, error) {
	content, err := os.ReadFile(filepath.Join(root, "go.mod"))
	if err != nil {
		return nil, err
	}
	module, err := modfile.ParseLax("go.mod", content, nil)
	return &Module{root, built, ignored, module, token.NewFileSet(), map[string]*sourcePackage{}}, err
}

// Sum returns the fingerprint of what the declaration around a line of file reaches.
func (m *Module) Sum(file string, line int) (string, error) {
	w := walker{
		Module:  m,
		seen:    map[*declaration]bool{},
		entered: map[*sourcePackage]bool{},
		parts:   map[string]bool{runtime.Version(): true},
	}
	start := w.load(filepath.Dir(file), filepath.Base(file))
	i := slices.IndexFunc(start.all, func(d *declaration) bool {
		from, to := w.fset.PositionFor(d.node.Pos(), false), w.fset.PositionFor(d.node.End(), false)
		return from.Filename == filepath.Clean(file) && from.Line <= line && line <= to.Line
	})
	if i >= 0 {
		w.reach(start.all[i])
	} else if w.err == nil {
		w.err = fmt.Errorf("no declaration at %s:%d", file, line)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(slices.Sorted(maps.Keys(w.parts)), "\n")))), w.err
}

type walker struct {
	*Module
	seen    map[*declaration]bool
	entered map[*sourcePackage]bool
	parts   map[string]bool // What the fingerprint is made of, in no order.
	err     error
}

func (w *walker) reach(declarations ...*declaration) {
	for _, d := range declarations {
		if w.seen[d] {
			continue
		}
		w.seen[d] = true
		if d.sum == "" {
			if w.checkUnchanged(d.file); w.err != nil {
				return
			}
			d.sum = fmt.Sprintf("%s %x", d.pkg.name, sha256.Sum256(tokens(d.text)))
		}
		w.parts[d.sum] = true
		for _, pattern := range d.embeds {
			w.addFiles(d.pkg.dir, pattern)
		}
		if !w.entered[d.pkg] {
			w.entered[d.pkg] = true
			w.addFiles(d.pkg.dir, "*.s")
			w.reach(d.pkg.named["init"]...)
		}
		for _, path := range d.imports.blank {
			w.reachImported(path, "init")
		}
		ast.Inspect(d.node, func(node ast.Node) bool { return w.follow(d, node) })
	}
}

// checkUnchanged ignores a date in the future, which only a wrong clock can give.
func (w *walker) checkUnchanged(file string) {
	if info, err := os.Stat(file); err == nil && info.ModTime().After(w.built) && !info.ModTime().After(time.Now()) {
		w.err = fmt.Errorf("%s %w", file, ErrEdited)
	}
}

// follow reaches what node names, and reports whether to look inside it.
func (w *walker) follow(d *declaration, node ast.Node) bool {
	switch node := node.(type) {
	case *ast.Ident:
		w.reach(d.pkg.named[node.Name]...)
		for _, path := range d.imports.named["."] {
			w.reachImported(path, node.Name)
		}
	case *ast.SelectorExpr:
		if qualifier, ok := node.X.(*ast.Ident); ok {
			for _, path := range d.imports.named[qualifier.Name] {
				w.reachImported(path, node.Sel.Name)
			}
		}
		ast.Inspect(node.X, func(inner ast.Node) bool { return w.follow(d, inner) })
		return false // The selected name is a field, a method or another package's.
	}
	return true
}

func (w *walker) reachImported(path, name string) {
	if folder, inModule := strings.CutPrefix(path, w.module.Module.Mod.Path+"/"); inModule {
		if !slices.Contains(w.ignored, path) {
			w.reach(w.load(filepath.Join(w.root, folder), "").named[name]...)
		}
		return
	}
	for _, required := range w.module.Require {
		if strings.HasPrefix(path+"/", required.Mod.Path+"/") {
			w.parts[required.Mod.String()] = true
		}
	}
}

// addFiles adds the files in dir that match pattern, and all under the folders that do.
func (w *walker) addFiles(dir, pattern string) {
	matches, _ := filepath.Glob(filepath.Join(dir, pattern)) // The compiler has checked the pattern.
	for _, match := range matches {
		if info, err := os.Stat(match); err == nil && info.IsDir() {
			w.addFiles(match, "*")
		} else if content, err := os.ReadFile(match); err != nil {
			w.err = err
		} else {
			w.checkUnchanged(match)
			w.parts[fmt.Sprintf("%s %x", filepath.Base(match), sha256.Sum256(content))] = true
		}
	}
}
