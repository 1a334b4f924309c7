package notebook

import (
	"errors"
	"fmt"
	"strings"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
)

// Make writes some of a paper's items, named by their files, shows each with its caption, and records its claims.
func (o Output) Make(items catalog.Items, files ...string) {
	for _, item := range named(items, files) {
		o.make(item)
	}
}

// MakeWith is Make if the settings are those of the items' protocol. Otherwise it computes
// and shows the items with these settings, and neither writes them nor records a verdict.
func (o Output) MakeWith(settings catalog.Settings, items catalog.Items, files ...string) {
	for _, item := range named(items, files) {
		if changes := Must(item.Changes(settings)); len(changes) > 0 {
			try(item, settings, strings.Join(changes, "; "))
		} else {
			o.make(item)
		}
	}
}

func named(items catalog.Items, files []string) (found catalog.Items) {
	for _, file := range files {
		found = append(found, Must(items.Named(file))...)
	}
	return found
}

func (o Output) make(item catalog.Item) {
	Check(journal.Record(journal.Event{BeginsItem: true}))
	made, err := item.Make(Context(), Scale())
	switch {
	case errors.Is(err, recordings.ErrUnavailable):
		showMarkdown(item.CaptionOf(made))
		o.Skip(err.Error(), item.File)
	case err != nil:
		Check(err)
	case item.IsTable():
		o.writeTable(item.File, made.Table)
		rows := ledger.Counted(len(made.Table.Rows), "row")
		link := fmt.Sprintf(" [The whole table](../figures/%s/%s) has %s.", o, item.File, rows)
		showMarkdown(item.CaptionOf(made) + link)
		showBrief(made)
	default:
		o.Figure(item.File, made.Figure)
		showMarkdown(item.CaptionOf(made))
		showBrief(made)
	}
	claims := made.Claims
	if item.Judge != nil {
		claims = append(claims, Must(item.Judge(Context(), Scale()))...)
	}
	if len(claims) > 0 {
		o.Claims(claims...)
	}
}

// showBrief shows an exhibit's table, or the point of a long one.
func showBrief(made ledger.Exhibit) {
	switch {
	case len(made.Brief.Rows) > 0:
		ShowTable(made.Brief)
	case len(made.Table.Rows) > 0:
		ShowTable(made.Table)
	}
}

// try shows an item under settings of the reader's own.
func try(item catalog.Item, settings catalog.Settings, changes string) {
	if journal.Active() {
		Check(fmt.Errorf("the settings of %s are not its protocol's, so it cannot be judged: %s; "+
			"restore them, and try others in `make lab`", item.File, changes))
	}
	const notice = "**%s with your settings.** This is no longer the paper's protocol: %s. " +
		"No verdict is recorded, and no file is written."
	showMarkdown(fmt.Sprintf(notice, ledger.Plain(item.Heading()), ledger.Plain(changes)))
	made := Must(item.MakeWith(Context(), Scale(), settings))
	if !item.IsTable() {
		if made.Figure == nil {
			Check(errors.New("there is nothing to draw: the fit failed under these settings"))
		}
		made.Figure.Title = strings.TrimSpace(made.Figure.Title + " (your settings)")
		catalog.MarkScale(made.Figure, Scale())
		Show(made.Figure)
	}
	showBrief(made)
}
