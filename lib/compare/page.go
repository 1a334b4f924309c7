package compare

import (
	_ "embed" // For the page's template.
	"encoding/base64"
	"html/template"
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
		"twoDecimals": func(v *float64) string { return strconv.FormatFloat(*v, 'f', 2, 64) },
	}
	page, err := template.New("page").Funcs(functions).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

// imageAddress returns an address that holds the figure itself.
func imageAddress(f *figure.Figure) (template.URL, error) {
	svg, err := f.SVG()
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
}
