package report

import (
	"cmp"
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
	shares := each.Of(members, func(t dic.Trip) float64 { return 100 * t.SameClass })
	return interval.Mean(shares).Within(0, 100)
}

// medianError returns that of a descriptor, in percent, over the inputs that have it.
func medianError(trips []dic.Trip, d spike.Descriptor) interval.Estimate {
	members := each.Where(trips, func(t dic.Trip) bool { return !math.IsNaN(t.Errors[d]) })
	return medianFrom(0, each.Of(members, func(t dic.Trip) float64 { return 100 * t.Errors[d] }))
}

func tripName(job dic.RoundTrip) string {
	switch {
	case !job.Network.BuiltIn():
		return testName(job.Test) + ", paper recipe"
	case job.Unscreened:
		return testName(job.Test) + ", unscreened"
	case job.Network.Family == "da":
		return testName(job.Test) + ", screened"
	}
	return testName(job.Test)
}

// judgeTrips checks a job's share in the right class, and then the error of each descriptor.
// The paper tries a few targets, and this test the whole box, so it is a target of ours.
func judgeTrips(job dic.RoundTrip, list dic.TripList) ledger.Row {
	const control = "populations shuffled among the inputs"
	share := sameClass(list.Trips, firingClasses...)
	class := ledger.Estimated("neurons of the input's class (%)", share, ledger.AtLeast(90))
	checks := []ledger.Check{class.Against(control, sameClass(list.Mismatched, firingClasses...).Value)}
	for d := range spike.NumDescriptors {
		check := ledger.Estimated("error in "+d.String()+" (%)", medianError(list.Trips, d), ledger.AtMost(10))
		checks = append(checks, check.Against(control, medianError(list.Mismatched, d).Value))
	}

	name := tripName(job)
	hyphenated := strings.NewReplacer(", ", "-", " ", "-").Replace(name)
	item := "Fig. 4"
	if job.Network.Family == "da" {
		item = "Fig. 5A"
	}
	trains := strings.TrimSuffix(name, ", paper recipe")
	alike := claim("round-trip-"+strings.ToLower(hyphenated), item,
		fmt.Sprintf("Over the whole box, populations fire like the input neuron (%s; %s).", trains, job.Network),
		"none; our target")
	// Which conductances DA solves for decides how much its firing varies at one target. Only the appendix gives them.
	return alike.As(ledger.Target).Judge(checks...)
}

// TripSettings are those of the test over the whole box.
type TripSettings struct {
	Inputs  int // Trains for each row of the table.
	Neurons int // Made from each train.
}

var tripProtocol = TripSettings{Inputs: dic.TripInputs.Standard, Neurons: dic.TripNeurons.Standard}

// Check names a value that cannot be used.
func (c TripSettings) Check() error {
	return cmp.Or(inRange("Inputs", c.Inputs, 2, 500), inRange("Neurons", c.Neurons, 1, 32))
}

// RoundTrips tabulates the end-to-end test over each family's whole box.
func RoundTrips(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return tabulateTrips(ctx, s, tripProtocol)
}

func tabulateTrips(ctx context.Context, s scale.Scale, c TripSettings) (ledger.Exhibit, error) {
	jobs := dic.RoundTripsOf(s, dic.TripInputs.Asked(s, c.Inputs), dic.TripNeurons.Asked(s, c.Neurons))
	lists, err := dic.RoundTrips.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	columns := []string{"input trains", "inputs", "same class (%)", "for spikers (%)", "for bursters (%)"}
	for d := range spike.NumDescriptors {
		columns = append(columns, d.String()+" error (%)")
	}
	exhibit := ledger.Exhibit{Table: ledger.Table{Columns: columns}}
	for i, job := range jobs {
		trips := lists[i].Trips
		row := []string{
			tripName(job),
			strconv.Itoa(len(trips)),
			short(sameClass(trips, firingClasses...).Value),
			short(sameClass(trips, spike.Spiking).Value),
			short(sameClass(trips, spike.Bursting).Value),
		}
		for d := range spike.NumDescriptors {
			row = append(row, short(medianError(trips, d).Value))
		}
		exhibit.Table.Add(row...)
		exhibit.Claims = append(exhibit.Claims, judgeTrips(job, lists[i]))
	}
	exhibit.Brief = exhibit.Table.Only("input trains", "same class (%)",
		"spiking rate error (%)", "inter-burst rate error (%)", "burst duration error (%)")
	return exhibit, nil
}
