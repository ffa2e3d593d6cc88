package filter

import (
	"hash/maphash"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/decode/field"
)

// Use is a declared field under one of its names.
type Use struct {
	Def *field.Def
	field.Alias
}

// buckets holds each field under a hash of each of its names. A map of all names would take a fifth of the program's start to fill.
var (
	bucketSeed = maphash.MakeSeed()
	buckets    = sync.OnceValue(func() *[bucketCount][]*field.Def {
		all := new([bucketCount][]*field.Def)
		add := func(name string, def *field.Def) {
			if bucket := &all[bucketOf(name)]; len(*bucket) == 0 || (*bucket)[len(*bucket)-1] != def {
				*bucket = append(*bucket, def)
			}
		}
		for _, def := range field.All() {
			add(def.Name, def)
			for _, alias := range def.Aliases {
				add(alias.Name, def)
			}
		}
		return all
	})
)

const bucketCount = 64

func bucketOf(name string) uint64 { return maphash.String(bucketSeed, name) % bucketCount }

func usesOf(name string) (uses []Use) {
	for _, def := range buckets()[bucketOf(name)] {
		if def.Name == name {
			uses = append(uses, Use{def, def.Self()})
		}
		for _, alias := range def.Aliases {
			if alias.Name == name {
				uses = append(uses, Use{def, alias})
			}
		}
	}
	return uses
}

// Lookup gives the fields that have a name. It also accepts the suffix "_element", which Wireshark gives ASN.1 sequences.
func Lookup(name string) []Use {
	if found := usesOf(name); found != nil {
		return found
	}
	return usesOf(strings.TrimSuffix(name, "_element"))
}

// Names lists every name in order.
var Names = sync.OnceValue(func() (names []string) {
	for _, def := range field.All() {
		names = append(names, def.Name)
		for _, alias := range def.Aliases {
			names = append(names, alias.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
})

// Nearest gives the candidate that was most likely meant, or "" if none is close.
// A name that only lacks its prefix is close, and closest if that prefix is "tx.".
func Nearest(typed string, candidates []string) (nearest string) {
	typed = strings.ToLower(typed)
	best := min(len(typed)/3, 4) + 2
	for _, candidate := range candidates {
		name := strings.ToLower(candidate)
		cost := best
		if len(name)-len(typed) < best && len(typed)-len(name) < best {
			cost = distance(typed, name)
		}
		if strings.HasSuffix(name, "."+typed) && (cost > 1 || strings.HasPrefix(name, "tx.")) {
			cost = 2
			if strings.HasPrefix(name, "tx.") {
				cost = 0
			}
		}
		if cost < best {
			nearest, best = candidate, cost
		}
	}
	return nearest
}

// distance is the edit distance: it counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b string) int {
	rows := [3][]int{make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)}
	for j := range rows[0] {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		row, above, further := rows[i%3], rows[(i+2)%3], rows[(i+1)%3]
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := 1
			if a[i-1] == b[j-1] {
				change = 0
			}
			row[j] = min(above[j]+1, row[j-1]+1, above[j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], further[j-2]+1)
			}
		}
	}
	return rows[len(a)%3][len(b)]
}

// Unknown describes a name that no field has.
func Unknown(name string) *Error {
	err := &Error{Length: len([]rune(name)), Message: "no field is named " + name, Suggestion: Nearest(name, Names())}
	if err.Suggestion != "" {
		err.Message += "; did you mean " + err.Suggestion + "?"
	}
	return err
}
