package recfile

import (
	"slices"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// warnOfUnused names columns that were left out. Row numbers and empty columns go unnamed if they have no title,
// and so does a rig's command, which is no data.
func (m messenger) warnOfUnused(unused []channel) {
	var names []string
	for _, c := range unused {
		isBlank := !num.AnyFinite(c.Values) && c.Labels == nil
		isWorthNaming := c.Name != "" || !isBlank && !num.CountsUp(c.Values)
		if !c.Command && isWorthNaming && !m.mentioned(c.String()+" was left") {
			names = append(names, c.String())
		}
	}
	if len(names) > 0 {
		m.warnf("%s %s not used", enumerate(names), wasOrWere(len(names)))
	}
}

func (m messenger) mentioned(text string) bool {
	for message := range m.said {
		if strings.Contains(message, text) {
			return true
		}
	}
	return false
}

// warnOfUnwired names the channels of a sweep that are not its time, its number, or a cell's voltage or current.
func (src *source) warnOfUnwired(s sweep, wirings []wiring) {
	isWired := func(c channel) bool {
		return slices.ContainsFunc(wirings, func(w wiring) bool {
			return w.voltage != nil && w.voltage.index == c.index || w.current != nil && w.current.index == c.index
		})
	}
	isDeclined := func(c channel) bool { return src.CurrentChannel == "none" && c.Quantity() == raw.Current }
	src.warnOfUnused(filter(allChannels(s.Signals), func(c channel) bool {
		return c.index != s.clock && !isWired(c) && !isDeclined(c) && !sweepColumn.MatchString(c.Name)
	}))
}
