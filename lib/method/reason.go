package method

import (
	"fmt"
	"slices"

	"neurofit/lib/model"
)

// declare returns the winner's file, with the reason for the choice.
func (c contest) declare(winner finalist, choice model.Choice) model.File {
	choice.Reason = c.reason(*winner.entry, choice.Tried)
	file := winner.file
	file.Choice = &choice
	if heldOutError := winner.entry.Error; heldOutError != nil && *heldOutError > c.measure.poor {
		warning := fmt.Sprintf("even the chosen method forecasts the held-out data poorly (%s is %.2f); "+
			"check the channels with `neurofit info`, or record more", c.measure.name, *heldOutError)
		file.Warnings = append(file.Warnings, warning)
	}
	return file
}

// reason completes the sentence "It chose this method, because".
func (c contest) reason(chosen model.Entry, all []model.Entry) string {
	failed := func(e model.Entry) bool { return e.Failure != "" }
	didBetter := func(e model.Entry) bool { return !failed(e) && e.Error != nil && *e.Error < *chosen.Error }
	switch {
	case failed(chosen):
		return "no method fires as the cell does, and it comes nearest"
	case chosen.Error == nil:
		return "the data are too few to compare methods, " +
			"and it is the first that suits such a protocol and can be fitted"
	case slices.ContainsFunc(all, didBetter):
		return fmt.Sprintf("it usually does best on such a protocol, "+
			"and no other beats it by %.2g, which is the noise of this test", c.margin)
	case slices.ContainsFunc(all, failed):
		return "it has the least error on the held-out data, of those that did not fail"
	}
	return "it has the least error on the held-out data"
}

// choiceFacts tells how Auto chose a file's method. It returns nothing if the user did.
func choiceFacts(file model.File) []model.Fact {
	choice := file.Choice
	if choice == nil {
		return nil
	}
	var about model.Opened
	about.Add("protocol", choice.Protocol)
	about.Add("held out", choice.HeldOut)
	for _, e := range choice.Tried {
		if e.Failure != "" {
			about.Add("tried", e.Method+", which failed: "+e.Failure)
		} else if e.Error != nil {
			about.Add("tried", fmt.Sprintf("%s: %s is %.2f", e.Method, choice.Measure, *e.Error))
		}
	}
	about.Add("chose", file.Method+", because "+choice.Reason)
	return about.Facts
}
