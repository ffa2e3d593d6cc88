package filter

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/decode/field"
)

// twoFields reads the second field of a comparison. That ranges over all pairs of their values, of which a transaction
// may have thousands. So the values are sorted, and the pairs are never listed.
func (p *parser) twoFields(left *operand, operator string) (test, *Error) {
	right, err := p.operand()
	if err != nil {
		return nil, err
	}
	if isNumeric(left.sources[0].kind) != isNumeric(right.sources[0].kind) {
		return nil, right.fail("%s and %s are not of one type", left.text, right.text)
	}
	accepted, every := orders[operator], operator == "!=" || operator == "==="
	givenLeft, givenRight := left.sorted(p.given), right.sorted(p.given)
	amongGiven := ordersBetween(givenLeft, givenRight)
	return func(items []field.Item) bool {
		as, bs := left.sorted(items), right.sorted(items)
		found := false
		for _, occurring := range [...][3]bool{
			amongGiven, ordersBetween(as, bs), ordersBetween(as, givenRight), ordersBetween(givenLeft, bs),
		} {
			for order, occurs := range occurring {
				if occurs && accepted[order] != every {
					return !every
				}
				found = found || occurs
			}
		}
		return found && every
	}, nil
}

func (o *operand) sorted(items []field.Item) []value {
	values := o.values(items)
	slices.SortFunc(values, compareValues)
	return values
}

func compareValues(a, b value) int {
	return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
}

// ordersBetween tells whether any value of a sorted list is less than, equal to, and greater than one of another.
func ordersBetween(as, bs []value) [3]bool {
	if len(as) == 0 || len(bs) == 0 {
		return [3]bool{}
	}
	less := compareValues(as[0], bs[len(bs)-1]) < 0
	greater := compareValues(as[len(as)-1], bs[0]) > 0
	if len(as) > len(bs) {
		as, bs = bs, as
	}
	equal := slices.ContainsFunc(as, func(a value) bool {
		_, found := slices.BinarySearchFunc(bs, a, compareValues)
		return found
	})
	return [3]bool{less, equal, greater}
}
