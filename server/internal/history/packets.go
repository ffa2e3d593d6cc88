package history

import (
	"slices"

	"starhash/dissect"
)

// testPackets returns the candidates of which any leg passes the filter in its capture.
func (s *Search) testPackets(candidates []*Flow) ([]*Flow, error) {
	positions := map[*Capture][]int{}
	for _, f := range candidates {
		positions[f.Capture] = append(positions[f.Capture], f.Head().Legs...)
	}
	passing, gone := map[*Capture][]int{}, map[*Capture]bool{}
	for c, wanted := range positions {
		slices.Sort(wanted)
		for _, run := range runsOf(wanted) {
			found, present, err := s.packets(c.ID, s.filter, run[0], run[len(run)-1]+1)
			if err != nil {
				return nil, err
			}
			if passing[c], gone[c] = append(passing[c], found...), !present; !present {
				break
			}
		}
	}
	return slices.DeleteFunc(candidates, func(f *Flow) bool {
		if gone[f.Capture] {
			s.Unsearched++
		}
		return !slices.ContainsFunc(f.Legs, func(t *dissect.Transaction) bool {
			_, passes := slices.BinarySearch(passing[f.Capture], t.Position)
			return passes
		})
	}), nil
}

// runsOf divides sorted positions where they lie far apart, so that the transactions between are not decoded.
func runsOf(positions []int) (runs [][]int) {
	const widestGap = 16
	begin := 0
	for i := 1; i <= len(positions); i++ {
		if i == len(positions) || positions[i]-positions[i-1] > widestGap {
			runs, begin = append(runs, positions[begin:i]), i
		}
	}
	return runs
}
