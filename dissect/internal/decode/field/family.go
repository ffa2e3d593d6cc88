package field

import (
	"slices"
	"sync"
)

// Family stands for the fields that some costly part of a decoder records, so that it can be skipped whole.
type Family int

// families gives the fields of each. They are listed on first use, when all have been declared.
var families []func() []*Def

// NewFamily declares the fields that members lists. It may only be called while packages are initialised.
func NewFamily(members func() []*Def) Family {
	families = append(families, sync.OnceValue(members))
	return Family(len(families) - 1)
}

// FamilyWhere is NewFamily for all the fields for which holds is true.
func FamilyWhere(holds func(*Def) bool) Family {
	return NewFamily(func() (members []*Def) {
		for _, def := range declared {
			if holds(def) {
				members = append(members, def)
			}
		}
		return members
	})
}

// Members lists the fields.
func (f Family) Members() []*Def { return families[f]() }

// want is what a tree has found out about a family.
type want uint8

const (
	notLookedUp want = iota
	noneWanted
	someWanted
)

// WantsAny tells whether some field of a family is recorded.
func (t *Tree) WantsAny(family Family) bool {
	return t.wantsFamily[family] != noneWanted && t.lookUp(family)
}

func (t *Tree) lookUp(family Family) bool {
	if t.wantsFamily[family] == notLookedUp {
		t.wantsFamily[family] = noneWanted
		if t.on && slices.ContainsFunc(family.Members(), t.Wants) {
			t.wantsFamily[family] = someWanted
		}
	}
	return t.wantsFamily[family] == someWanted
}
