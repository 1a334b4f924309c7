package ledger

import (
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/figure"
)

var verdictMeanings = map[Verdict]string{
	Reproduced:    "our whole interval meets the criterion",
	NotReproduced: "none of our interval meets it",
	Inconclusive:  "part of our interval meets it",
	Skipped:       "needs data or hardware that we lack",
}

// Overview draws a tile for each of the paper's results, grouped by verdict. It is narrow enough for a phone.
func (l Ledger) Overview(title string) *figure.Figure {
	const across, tileHeight, headingHeight = 4, 1.0, 0.75 // Heights are in tiles.
	const noteHeight = 0.45
	results, notes := l.Results(), l.Results().dataNotes()
	height := noteHeight * (float64(len(notes)) + 0.5)
	var groups []Ledger
	for _, verdict := range Verdicts {
		if group := results.Where(func(r Row) bool { return r.Verdict == verdict }); len(group) > 0 {
			groups = append(groups, group)
			height += headingHeight + tileHeight*float64((len(group)+across-1)/across)
		}
	}
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = title, 5, 0.2+0.36*height
	p := f.Panel(0, 0).Diagram(across, max(height, 1))
	top := height
	for _, group := range groups {
		verdict := group[0].Verdict
		style := figure.Style{Color: verdictColors[verdict], Width: 0.8}
		heading := fmt.Sprintf("%d %s: %s", len(group), verdict, verdictMeanings[verdict])
		p.TextFrom(0.03, top-0.6*headingHeight, heading, figure.Style{})
		top -= headingHeight
		for line := range slices.Chunk(group, across) {
			for k, row := range line {
				item := strings.ToLower(strings.ReplaceAll(row.Item, " ", "")) // An ID may repeat it, as table4.
				name := strings.TrimPrefix(strings.TrimPrefix(row.ID, row.Method+"-"), item+"-")
				name = strings.ReplaceAll(name, "-", " ")
				p.Node(float64(k)+0.5, top-tileHeight/2, 0.95, 0.88, figure.Printable(row.Item)+"\n"+name, style)
			}
			top -= tileHeight
		}
	}
	for k, note := range notes {
		p.TextFrom(0.03, top-noteHeight*float64(k+1), note, noteStyle)
	}
	return f
}

// dataNotes says on which data the rows were checked.
func (l Ledger) dataNotes() (notes []string) {
	for _, data := range []Data{PaperData, Rebuilt, Substitute, Simulated} {
		checked := l.Where(func(r Row) bool { return r.Data == data && r.Verdict != Skipped })
		if len(checked) > 0 {
			notes = append(notes, fmt.Sprintf("%d checked on %s", len(checked), dataWords[data]))
		}
	}
	return notes
}
