package runner

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
)

// choose returns the notebooks that ONLY names, as in "ddf", or as in "rmm/fig02" for one file.
func choose(all []notebookFile, only []string) ([]notebookFile, error) {
	if len(only) == 0 {
		return all, nil
	}
	files, whole := map[string][]string{}, map[string]bool{}
	for _, text := range only {
		name, file, _ := strings.Cut(text, "/")
		k := slices.IndexFunc(all, func(nb notebookFile) bool { return nb.name == name })
		if k < 0 {
			names := each.Of(all, func(nb notebookFile) string { return nb.name })
			return nil, fmt.Errorf("there is no notebook %q; choose from %s", name, strings.Join(names, ", "))
		}
		matching := each.Where(all[k].items, func(it item) bool { return it.file == file || it.stem() == file })
		if file != "" && len(matching) == 0 {
			return nil, fmt.Errorf("notebook %s makes no %q; it makes %s", name, file, all[k].fileList())
		}
		whole[name] = whole[name] || file == ""
		files[name] = append(files[name], each.Of(matching, func(it item) string { return it.file })...)
	}
	var chosen []notebookFile
	for _, nb := range all {
		if isWhole, named := whole[nb.name]; named && !isWhole {
			nb.partial, nb.items = true, each.Where(nb.items, func(it item) bool { return slices.Contains(files[nb.name], it.file) })
		} else if !named {
			continue
		}
		chosen = append(chosen, nb)
	}
	return chosen, nil
}

func (it item) stem() string { return strings.TrimSuffix(it.file, filepath.Ext(it.file)) }

func (nb notebookFile) fileList() string {
	if len(nb.items) == 0 {
		return "no figures or tables"
	}
	return strings.Join(each.Of(nb.items, func(it item) string { return it.file }), ", ")
}

// onlyName returns what follows ONLY= to make one file and no other.
func (nb notebookFile) onlyName(it item) string {
	if len(each.Where(nb.items, func(other item) bool { return other.stem() == it.stem() })) > 1 {
		return nb.name + "/" + it.file
	}
	return nb.name + "/" + it.stem()
}
