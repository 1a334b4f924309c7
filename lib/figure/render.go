package figure

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"neurofit/internal/filekind"
)

const pngDotsPerInch = 130

// svgText matches a text element from its font on: the weight, the size and the words.
var svgText = regexp.MustCompile(`font-family:Liberation Sans;` +
	`[^"]*font-weight:(\w+);[^"]*font-size:([\d.]+)px[^"]*">([^<]*)`)

// pinText adds fallback fonts and fixes the text's width, so that the layout
// holds in a viewer that lacks the font.
func pinText(element string) string {
	match := svgText.FindStringSubmatch(element)
	size, _ := strconv.ParseFloat(match[2], 64)
	style := textStyle(vg.Length(size))
	if match[1] == "bold" {
		style = boldStyle(vg.Length(size))
	}
	width := style.Width(html.UnescapeString(match[3]))
	fixedWidth := fmt.Sprintf(`" textLength="%.1f" lengthAdjust="spacingAndGlyphs">`, width)
	element = strings.Replace(element, `">`, fixedWidth, 1)
	return strings.Replace(element, "Sans;", "Sans,Arial,Helvetica,sans-serif;", 1)
}

// SVG renders the figure as a vector image on a white ground.
func (f *Figure) SVG() ([]byte, error) {
	canvas := vgsvg.New(f.width(), f.height())
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(vg.Rectangle{Max: page.Max}.Path())
	if err := f.draw(page); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	svg := svgText.ReplaceAllStringFunc(out.String(), pinText)
	// vgsvg labels its PNG images as JPEG, which librsvg then leaves blank.
	svg = strings.ReplaceAll(svg, `href="data:image/jpg;`, `href="data:image/png;`)
	// Mitred corners would make a sharp spike look taller than it is.
	return []byte(strings.Replace(svg, "<svg ", `<svg stroke-linejoin="round" `, 1)), nil
}

// PNG renders the figure as an image small enough to keep in a notebook.
func (f *Figure) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(f.width(), f.height()), vgimg.UseDPI(pngDotsPerInch))
	if err := f.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := png.Encode(&out, reduceColors(canvas.Image().(image.RGBA64Image)))
	return out.Bytes(), err
}

// Save writes the figure atomically, as SVG or PNG according to the name. It replaces only another figure.
func (f *Figure) Save(path string) error { return filekind.Figure.Write(path, f.Encode(path)) }

// Encode returns what writes the content of Save's file.
func (f *Figure) Encode(path string) func(io.Writer) error {
	return func(w io.Writer) error {
		var render func() ([]byte, error)
		switch strings.ToLower(filepath.Ext(path)) {
		case ".svg":
			render = f.SVG
		case ".png":
			render = f.signedPNG
		default:
			return errors.New("a figure's name must end in .svg or .png")
		}
		content, err := render()
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	}
}

// signedPNG adds a text chunk that tells the figure from a user's own picture.
func (f *Figure) signedPNG() ([]byte, error) {
	const headerEnd = 33 // The signature and the chunk IHDR.
	content, err := f.PNG()
	if err != nil {
		return nil, err
	}
	body := []byte("tEXt" + filekind.PNGText)
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(filekind.PNGText)))
	chunk = binary.BigEndian.AppendUint32(append(chunk, body...), crc32.ChecksumIEEE(body))
	return slices.Insert(content, headerEnd, chunk...), nil
}

// reduceColors keeps the 256 commonest colours at five bits per channel, which
// about halves the size of a plot's PNG.
func reduceColors(source image.RGBA64Image) *image.Paletted {
	bounds := source.Bounds()
	pixels, counts := make([]uint16, 0, bounds.Dx()*bounds.Dy()), make([]int, 1<<15)
	var keys []uint16
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			c := source.RGBA64At(x, y)
			key := c.R>>11<<10 | c.G>>11<<5 | c.B>>11
			pixels = append(pixels, key)
			counts[key]++
			if counts[key] == 1 {
				keys = append(keys, key)
			}
		}
	}
	expand := func(key uint16) color.Color {
		channel := func(shift int) uint8 { return uint8((key >> shift & 31) * 255 / 31) }
		return color.RGBA{channel(10), channel(5), channel(0), 0xff}
	}
	slices.SortFunc(keys, func(a, b uint16) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	out := image.NewPaletted(bounds, nil)
	for _, key := range keys[:min(len(keys), 256)] {
		out.Palette = append(out.Palette, expand(key))
	}
	nearest := make([]uint8, 1<<15)
	for _, key := range keys {
		nearest[key] = uint8(out.Palette.Index(expand(key)))
	}
	for i, key := range pixels {
		out.Pix[i] = nearest[key]
	}
	return out
}
