// Package dic embeds the trained networks, and the numbers that Brandoit et al.
// printed. Each network records the command, settings and data size that made it.
package dic

import _ "embed" // For the files.

// STG is the network for stomatogastric neurons, in the JSON of lib/dic.
//
//go:embed stg.json
var STG []byte

// DA is the network for dopaminergic neurons, adapted from STG.
//
//go:embed da.json
var DA []byte

// PaperRecipeSTG has STG's size and training time, but the paper's recipe: it
// saw only noisy, augmented trains, and was not calibrated afterwards.
//
//go:embed stg-paper-recipe.json
var PaperRecipeSTG []byte

// PaperRecipeDA is adapted from PaperRecipeSTG in the same way, and has no screen.
//
//go:embed da-paper-recipe.json
var PaperRecipeDA []byte

// NoisySTG is PaperRecipeSTG on a quarter of the draws. It shows what training time buys.
//
//go:embed stg-noisy.json
var NoisySTG []byte

// Table1 is the paper's Table 1, as CSV.
//
//go:embed table1.csv
var Table1 string
