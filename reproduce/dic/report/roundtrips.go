package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// sameClass returns the percentage of a population in its input's class, over the inputs of some classes.
func sameClass(trips []dic.Trip, classes ...spike.Class) interval.Estimate {
	members := each.Where(trips, func(t dic.Trip) bool { return slices.Contains(classes, spike.Class(t.Class)) })
	return interval.Mean(each.Of(members, func(t dic.Trip) float64 { return 100 * t.SameClass })).Within(0, 100)
}

// medianError returns that of a descriptor, in percent, over the inputs that have it.
func medianError(trips []dic.Trip, d spike.Descriptor) interval.Estimate {
	members := each.Where(trips, func(t dic.Trip) bool { return !math.IsNaN(t.Errors[d]) })
	return interval.Median(each.Of(members, func(t dic.Trip) float64 { return 100 * t.Errors[d] }))
}

func tripName(job dic.RoundTrip) string {
	switch {
	case job.Network != dic.Network{Family: job.Network.Family}:
		return testName(job.Test) + ", paper recipe"
	case job.Unscreened:
		return testName(job.Test) + ", unscreened"
	case job.Network.Family == "da":
		return testName(job.Test) + ", screened"
	}
	return testName(job.Test)
}

// RoundTrips tabulates the end-to-end test over each family's whole box. The
// paper tries a few targets, so these are targets of ours.
func RoundTrips(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	const control = "populations shuffled among the inputs"
	lists, err := dic.RoundTrips.Results(ctx, s)
	exhibit := ledger.Exhibit{Table: ledger.Table{Columns: []string{"input trains", "inputs", "same class (%)", "for spikers (%)", "for bursters (%)"}}}
	for d := range spike.NumDescriptors {
		exhibit.Table.Columns = append(exhibit.Table.Columns, d.String()+" error (%)")
	}
	for i, list := range lists {
		job, class := dic.RoundTrips.Jobs(s)[i], sameClass(list.Trips, firingClasses...)
		row := []string{
			tripName(job), strconv.Itoa(len(list.Trips)), short(class.Value),
			short(sameClass(list.Trips, spike.Spiking).Value), short(sameClass(list.Trips, spike.Bursting).Value),
		}
		checks := []ledger.Check{ledger.Estimated("same class (%)", class, ledger.AtLeast(90)).Against(control, sameClass(list.Mismatched, firingClasses...).Value)}
		for d := range spike.NumDescriptors {
			typical := medianError(list.Trips, d)
			row = append(row, short(typical.Value))
			checks = append(checks, ledger.Estimated(d.String()+" (%)", typical, ledger.AtMost(10)).Against(control, medianError(list.Mismatched, d).Value))
		}
		exhibit.Table.Add(row...)
		id := "round-trip-" + strings.ToLower(strings.NewReplacer(", ", "-", " ", "-").Replace(tripName(job)))
		text := fmt.Sprintf("Over the whole box, populations fire like the input neuron (%s; %s).", strings.TrimSuffix(tripName(job), ", paper recipe"), job.Network)
		item := map[string]string{"stg": "Fig. 4", "da": "Fig. 5A"}[job.Network.Family]
		exhibit.Claims = append(exhibit.Claims, claim(id, item, text, "none; our target").As(ledger.Target).Because(ledger.Unknown).Judge(checks...))
	}
	return exhibit, err
}
