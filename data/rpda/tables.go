// Package rpda embeds Tables I to IV of Wells, Taylor, Morris and Nogaret, PRX
// Life 2, 023007 (2024), as printed there under the licence CC BY 4.0. Rows of
// Tables I and II are numbered by parameter; charges are in nC/cm².
//
// The paper does not print the ranges of its search. Those in ranges.csv, in the
// units of Table I, are the numbers of examples/bounds.txt in its co-author
// J. Taylor's pyDSI (github.com/joetaylor94/pyDSI, commit 5d43f06, MIT licence).
package rpda

import "embed"

// Tables holds table1.csv to table4.csv, and ranges.csv.
//
//go:embed *.csv
var Tables embed.FS
