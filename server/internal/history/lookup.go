package history

import (
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/column"
	"starhash/internal/report/subscriber"
)

// lookup says where the index of terms finds all flows that pass a condition.
type lookup struct {
	terms []termRange
	// broad is true if a term is a service code, which may have too many flows to fetch one by one.
	broad bool
}

// lookUp returns nil if the index cannot narrow a condition down.
func (s *Search) lookUp(session *session, c *column.Condition) (*lookup, error) {
	if c.Operator != column.And && c.Operator != column.Or {
		return s.lookUpTest(session, c)
	}
	var best *lookup
	for _, part := range c.Parts {
		own, err := s.lookUp(session, part)
		switch {
		case err != nil || own == nil && c.Operator == column.Or:
			return nil, err
		case own == nil:
		case best == nil, c.Operator == column.And && best.broad:
			best = own
		case c.Operator == column.Or:
			best = &lookup{slices.Concat(best.terms, own.terms), best.broad || own.broad}
		}
	}
	return best, nil
}

func (s *Search) lookUpTest(session *session, test *column.Condition) (*lookup, error) {
	tested := dissect.FlowColumns().ByField(test.Field)
	if tested == nil {
		return nil, nil
	}
	if tested.Name == "number" {
		return s.lookUpNumber(session, test)
	}
	termOf := termsByColumn[tested.Name]
	if termOf == nil || test.Operator != column.OneOf {
		return nil, nil
	}
	found := &lookup{broad: tested.Privacy == column.Public}
	for _, text := range test.Texts {
		if termOf(text) == 0 {
			return nil, nil
		}
		found.terms = append(found.terms, exactly(termOf(text)))
	}
	return found, nil
}

// lookUpNumber cannot find a node's flows, which are too many to have terms.
func (s *Search) lookUpNumber(session *session, test *column.Condition) (*lookup, error) {
	if len(test.Ending()) < shortestIndexed {
		return nil, nil
	}
	number := endingWith(test.Ending())
	const titles = "SELECT term FROM titles WHERE term BETWEEN ? AND ? LIMIT 1"
	if isNode, err := session.one([]any{new(int64)}, titles, number.low, number.high); isNode || err != nil {
		return nil, err
	}
	found := &lookup{terms: []termRange{number}}
	for _, imsi := range s.ties.borrowers[test] {
		found.terms = append(found.terms, exactly(numberTerm(imsi)))
	}
	return found, nil
}

// ties holds who had the numbers that a filter asks for. Many flows name only the IMSI. A capture has given
// its flows the numbers that it knows, and a search lends them those that other captures know.
type ties struct {
	directory subscriber.Directory
	byIMSI    map[string][]tie
	borrowers map[*column.Condition][]string
}

type tie struct {
	number  string
	capture int64
}

// load finds the ties of the numbers that a test of the field "number" names.
func (t *ties) load(s *session, test *column.Condition, days []int64) error {
	const mostTies = 10_000
	var number termRange
	switch tested := dissect.FlowColumns().ByField(test.Field); {
	case tested == nil || tested.Name != "number" || len(days) == 0:
		return nil
	case len(test.Ending()) >= shortestIndexed:
		number = endingWith(test.Ending())
	case test.Operator == column.Contains && column.IsDigits(test.Texts[0]):
		number = exactly(numberTerm(test.Texts[0]))
	default:
		return nil
	}
	if t.byIMSI == nil {
		t.byIMSI, t.borrowers = map[string][]tie{}, map[*column.Condition][]string{}
	}
	shown, args := s.notHidden()
	statement := "SELECT term, imsi, capture, min(start), max(start) FROM terms WHERE day IN (" + integers(days) + ") " +
		"AND term BETWEEN ? AND ? AND imsi <> 0 AND " + shown + " GROUP BY day, term, imsi, capture ORDER BY day DESC LIMIT ?"
	return s.each(func(rows *sql.Rows) error {
		var term, imsiTerm, capture, first, last int64
		if err := rows.Scan(&term, &imsiTerm, &capture, &first, &last); err != nil {
			return err
		}
		imsi, digits := digitsOf(imsiTerm), digitsOf(term)
		for _, seen := range []int64{first, last} {
			t.directory.Add([]*dissect.Transaction{{IMSI: imsi, MSISDN: digits, Start: time.UnixMicro(seen)}})
		}
		t.byIMSI[imsi] = append(t.byIMSI[imsi], tie{digits, capture})
		if !slices.Contains(t.borrowers[test], imsi) {
			t.borrowers[test] = append(t.borrowers[test], imsi)
		}
		return nil
	}, statement, slices.Concat([]any{number.low, number.high}, args, []any{mostTies})...)
}

// lend returns a flow's legs, with the number that the subscriber had at the time if they show none.
func (t *ties) lend(f *Flow) (legs []*dissect.Transaction, lent bool) {
	if len(t.byIMSI) == 0 || slices.ContainsFunc(f.Legs, func(leg *dissect.Transaction) bool { return leg.MSISDN != "" }) {
		return f.Legs, false
	}
	imsi := subscriber.Key(f.Legs...)
	for _, known := range t.byIMSI[imsi] {
		if known.capture != f.Capture.number && t.directory.HolderOf(known.number, f.Head().Start) == imsi {
			head := *f.Head()
			head.MSISDN = known.number
			return append([]*dissect.Transaction{&head}, f.Legs[1:]...), true
		}
	}
	return f.Legs, false
}

// integers returns numbers as a list in SQL.
func integers(numbers []int64) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.FormatInt(n, 10)
	}
	return strings.Join(texts, ",")
}
