package runner

import (
	"encoding/json"
	"fmt"
	"strings"
)

// cell is one of a notebook's.
type cell struct {
	Type   string `json:"cell_type"`
	Source source `json:"source"`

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

// code returns the cells that Jupyter would run.
func (nb notebookFile) code() ([]cell, error) {
	var document struct{ Cells []cell }
	if err := json.Unmarshal(nb.content, &document); err != nil {
		const remedy = "restore it, or save it again from Jupyter"
		return nil, fmt.Errorf("notebooks/%s.ipynb is not a notebook (%w); %s", nb.Name, err, remedy)
	}
	var cells []cell
	for i, c := range document.Cells {
		c.number = i + 1
		if c.Type == "code" && strings.TrimSpace(string(c.Source)) != "" {
			cells = append(cells, c)
		}
	}
	return cells, nil
}
