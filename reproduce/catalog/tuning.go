package catalog

import (
	"context"
	"fmt"
	"reflect"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Settings is a struct with what a reader may change about a figure, such as its number of centres.
type Settings interface {
	// Check names a value that cannot be used, and those that can.
	Check() error
}

// Tuning joins the settings of an item's protocol to a way of drawing it with others.
type Tuning struct {
	Protocol Settings
	draw     func(context.Context, scale.Scale, Settings) (ledger.Exhibit, error)
}

// Tune returns the Tuning of an item whose Make follows protocol. Claims that come from draw are ignored.
func Tune[S Settings](protocol S, draw func(context.Context, scale.Scale, S) (ledger.Exhibit, error)) *Tuning {
	return &Tuning{protocol, func(ctx context.Context, s scale.Scale, changed Settings) (ledger.Exhibit, error) {
		typed, _ := changed.(S) // Changes has compared the types.
		return draw(ctx, s, typed)
	}}
}

// Changes describes each field in which some settings depart from the item's protocol.
func (it Item) Changes(settings Settings) (changes []string, err error) {
	if it.Tuning == nil {
		return nil, fmt.Errorf("%s has no settings; call Make for it", it.File)
	}
	given, protocol := reflect.ValueOf(settings), reflect.ValueOf(it.Tuning.Protocol)
	if reflect.TypeOf(settings) != protocol.Type() {
		return nil, fmt.Errorf("%s takes a %T, not a %T", it.File, it.Tuning.Protocol, settings)
	}
	if err := settings.Check(); err != nil {
		return nil, fmt.Errorf("the settings of %s: %w", it.File, err)
	}
	for field, value := range given.Fields() {
		if usual := protocol.FieldByIndex(field.Index); !reflect.DeepEqual(value.Interface(), usual.Interface()) {
			changes = append(changes, fmt.Sprintf("%s is %v in place of %v", field.Name, value, usual))
		}
	}
	return changes, nil
}

// MakeWith returns the item's figure or table under some settings. It has no claims.
func (it Item) MakeWith(ctx context.Context, s scale.Scale, settings Settings) (ledger.Exhibit, error) {
	if _, err := it.Changes(settings); err != nil {
		return ledger.Exhibit{}, err
	}
	made, err := it.Tuning.draw(ctx, s, settings)
	made.Claims = nil
	return made, err
}
