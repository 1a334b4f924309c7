package catalog

import (
	"cmp"

	"neurofit/reproduce/ledger"
)

// Heading names the item as the paper does, or marks it as ours.
func (it Item) Heading() string {
	if it.InPaper != "" {
		return it.Label
	}
	if it.IsTable() {
		return "Our table (" + it.Label + ")"
	}
	return "Our figure (" + it.Label + ")"
}

// CaptionOf returns in Markdown what the paper shows, what ours shows, and on which data.
func (it Item) CaptionOf(made ledger.Exhibit) string {
	text := ledger.Plain(it.Caption)
	if it.InPaper != "" {
		text = "*In the paper:* " + ledger.Plain(it.InPaper) + " *Here:* " + text
	}
	if data := cmp.Or(made.Data, it.Data); data != "" {
		text += " *Data:* " + ledger.Plain(data)
	}
	return "**" + ledger.Plain(it.Heading()) + ".** " + text
}
