package compare

// absent stands in a pair for the side that has no item.
const absent = -1

// align pairs the equal keys of two lists, in order and as many as possible. Each other key is paired with absent.
func align(left, right []string) (pairs [][2]int) {
	const maxCells = 1 << 20
	// common[i][j] is the length of the longest common subsequence of left[i:] and right[j:]. Lists too long for that are walked in step.
	var common [][]int32
	if len(left)*len(right) <= maxCells {
		common = make([][]int32, len(left)+1)
		for i := len(left); i >= 0; i-- {
			common[i] = make([]int32, len(right)+1)
			for j := len(right) - 1; j >= 0 && i < len(left); j-- {
				if common[i][j] = max(common[i+1][j], common[i][j+1]); left[i] == right[j] {
					common[i][j] = common[i+1][j+1] + 1
				}
			}
		}
	}
	for i, j := 0, 0; i < len(left) || j < len(right); {
		switch {
		case i < len(left) && j < len(right) && left[i] == right[j]:
			pairs, i, j = append(pairs, [2]int{i, j}), i+1, j+1
		case j == len(right) || i < len(left) && (common == nil && i <= j || common != nil && common[i+1][j] >= common[i][j+1]):
			pairs, i = append(pairs, [2]int{i, absent}), i+1
		default:
			pairs, j = append(pairs, [2]int{absent, j}), j+1
		}
	}
	return pairs
}
