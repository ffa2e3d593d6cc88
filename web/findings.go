package web

// StrayFindings is the frames with findings that belong to no transaction.
type StrayFindings struct {
	// Filter lists them all, and Rows holds the first few.
	Filter string
	Rows   []Row
	// Total counts those in the part of the capture that was searched. Searched is that part, from 0 to 1.
	Total    int
	Searched float64
}
