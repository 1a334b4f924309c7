package recfile

import "neurofit/lib/recording/internal/folder"

// Cells lists the files and sub-folders of a folder that may each hold a cell, in the order of their numbers.
// others holds the pictures, notes, models and forecasts that lie beside them.
func Cells(path string) (cells, others []string, err error) { return folder.Cells(path) }
