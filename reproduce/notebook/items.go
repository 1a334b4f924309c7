package notebook

import (
	"errors"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/recordings"
)

// Make writes and shows some of a paper's items, named by their files, and records their claims.
func (o Output) Make(items catalog.Items, files ...string) {
	for _, file := range files {
		for _, item := range Must(items.Named(file)) {
			o.make(item)
		}
	}
}

func (o Output) make(item catalog.Item) {
	Check(journal.Record(journal.Event{BeginsItem: true}))
	exhibit, err := item.Make(Context(), Scale())
	switch {
	case errors.Is(err, recordings.ErrUnavailable):
		o.Skip(err.Error(), item.File)
	case err != nil:
		Check(err)
	case item.IsTable():
		o.Table(item.File, exhibit.Table)
	default:
		o.Figure(item.File, exhibit.Figure)
		if len(exhibit.Table.Rows) > 0 {
			ShowTable(exhibit.Table)
		}
	}
	claims := exhibit.Claims
	if item.Judge != nil {
		claims = append(claims, Must(item.Judge(Context(), Scale()))...)
	}
	if len(claims) > 0 {
		o.Claims(claims...)
	}
}
