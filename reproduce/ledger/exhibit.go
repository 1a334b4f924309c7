package ledger

import "neurofit/lib/figure"

// Exhibit is what one part of a paper yields. Unused fields are empty.
type Exhibit struct {
	Figure *figure.Figure
	Table  Table
	// Brief makes the point of a long Table, and a notebook shows it in that one's place.
	Brief Table
	// Data says on which data it was made, if that is only known by then.
	Data   string
	Claims []Row
}
