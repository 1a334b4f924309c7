package neon

import (
	"errors"
	"slices"
)

// These general registers are kept apart. R18 and those above R25 belong to the system and to Go.
const (
	addressRegister = "R16" // Holds base + index.
	scratchRegister = "R17"
	poolRegister    = "R25"
)

// register is a value that needs one. It is live from the first line that names it to the last,
// and through any loop that it enters.
type register struct {
	isVector    bool
	first, last int
	number      int
}

// line is an instruction or a label.
type line struct {
	write     func() string // Once the registers have numbers.
	registers []*register
	isCopy    bool // Of its first register to its second. It is dropped if they get one number.
	label     string
	target    string // Of a jump.
}

// allocate numbers the registers. Where vectors do not fit, it parks some in the frame.
func (f *function) allocate() error {
	for {
		crowded, active := scan(f.code)
		if crowded < 0 {
			return nil
		}
		if !f.spill(crowded, active) {
			return errors.New("too many values are live at once; unroll less")
		}
	}
}

// spill stores before a line the active vector that is next needed latest, and loads it again there.
// It takes only one whose life ends before the next label or jump.
func (f *function) spill(crowded int, active []*register) bool {
	end := crowded
	for end < len(f.code) && f.code[end].label == "" && f.code[end].target == "" {
		end++
	}
	var parked *register
	needed := crowded
	for _, r := range active {
		usesIt := func(l line) bool { return slices.Contains(l.registers, r) }
		next := crowded + slices.IndexFunc(f.code[crowded:end], usesIt)
		if r.isVector && r.last < end && next > needed {
			parked, needed = r, next
		}
	}
	if parked == nil {
		return false
	}
	back, slot := fresh(), place{base: "RSP", offset: (savedLink + f.frame + halfBytes - 1) / halfBytes * halfBytes}
	for _, l := range f.code[needed:end] {
		for k, r := range l.registers {
			if r == parked {
				l.registers[k] = back
			}
		}
	}
	var moves function
	moves.write("FMOVQ", slot, 0, "F%d", parked)
	moves.read("FMOVQ", slot, 0, "F%d", back)
	f.code = slices.Insert(slices.Insert(f.code, needed, moves.code[1]), crowded, moves.code[0])
	f.frame = slot.offset + halfBytes - savedLink
	return true
}

// scan numbers the registers in the order of their lives.
// It returns the first line that has too many, with those that are live there, or else −1.
func scan(code []line) (crowded int, active []*register) {
	live := findLives(code)
	free := map[bool][]int{false: {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24}}
	for number := range 32 {
		free[true] = append(free[true], number)
	}
	for _, r := range live {
		active = slices.DeleteFunc(active, func(old *register) bool {
			ended := old.last <= r.first && old.first < r.first // An instruction reads before it writes.
			if ended {
				free[old.isVector] = append(free[old.isVector], old.number)
			}
			return ended
		})
		choices := free[r.isVector]
		if len(choices) == 0 {
			return r.first, active
		}
		chosen := 0
		if l := code[r.first]; l.isCopy {
			chosen = max(slices.Index(choices, l.registers[0].number), 0)
		}
		r.number, active = choices[chosen], append(active, r)
		free[r.isVector] = slices.Delete(choices, chosen, chosen+1)
	}
	return -1, nil
}

// findLives returns the registers in the order in which they come to life.
func findLives(code []line) (all []*register) {
	seen, labels := map[*register]bool{}, map[string]int{}
	for i, l := range code {
		for _, r := range l.registers {
			if r.last = i; !seen[r] {
				seen[r], r.first, all = true, i, append(all, r)
			}
		}
		labels[l.label] = i
	}
	for i, l := range code { // An inner loop ends first, so one pass carries a life outwards.
		if top := labels[l.target]; l.target != "" && top < i {
			for _, r := range all {
				if r.first < top && r.last >= top {
					r.last = max(r.last, i)
				}
			}
		}
	}
	return all
}
