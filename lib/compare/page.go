package compare

import (
	_ "embed" // For the page's template.
	"encoding/base64"
	"fmt"
	"html/template"
	"image/color"
	"io"
	"path/filepath"
	"strconv"

	"neurofit/lib/figure"
)

//go:embed page.html
var pageSource string

// WriteHTML writes the comparison as one page that needs no other file, no
// script and no network.
func (r Result) WriteHTML(w io.Writer) error {
	functions := template.FuncMap{
		"base":        filepath.Base,
		"image":       imageAddress,
		"about":       func(name string) string { return r.guideTo(name).About },
		"colour":      func(name string) string { return hexadecimal(r.guideTo(name).Colour) },
		"currentNote": r.currentNote,
		"twoDecimals": func(v *float64) string { return strconv.FormatFloat(*v, 'f', 2, 64) },
	}
	page, err := template.New("page").Funcs(functions).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

// currentNote says whose currents CurrentFigure shows, and how far to believe them.
func (r Result) currentNote() string {
	row, _ := r.bestIonic()
	by := r.ranking()
	note := fmt.Sprintf("These are the currents of %s, the best model here with ion channels, which has %s. ",
		row.Method, by.describe(row))
	if !r.isUseful(row, by) {
		return note + "That is too poor to trust, so they say nothing of the cell."
	}
	return note + "They are the model's own: other channels may forecast the cell as well."
}

func hexadecimal(c color.Color) string {
	red, green, blue, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", red>>8, green>>8, blue>>8)
}

// imageAddress returns an address that holds the figure itself.
func imageAddress(f *figure.Figure) (template.URL, error) {
	svg, err := f.SVG()
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
}
