package indexes

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/render"
	"starhash/internal/report/stats"
)

type sortKey struct {
	number int64
	text   string
}

func (k sortKey) compare(other sortKey) int {
	return cmp.Or(cmp.Compare(k.number, other.number), strings.Compare(k.text, other.text))
}

var transactionKeys = map[string]func(*dissect.Transaction) sortKey{
	"subscriber": func(t *dissect.Transaction) sortKey { return sortKey{text: render.Subscriber(t)} },
	"request":    func(t *dissect.Transaction) sortKey { return sortKey{text: render.Request(t)} },
	"answer":     func(t *dissect.Transaction) sortKey { return sortKey{text: render.Answer(t)} },
	"via":        func(t *dissect.Transaction) sortKey { return sortKey{int64(len(t.Legs)), t.Interface} },
	"took":       func(t *dissect.Transaction) sortKey { return sortKey{number: int64(t.Duration)} },
	"outcome": func(t *dissect.Transaction) sortKey {
		return sortKey{number: int64(slices.Index(stats.Outcomes[:], t.Verdict))}
	},
}

var frameKeys = map[string]func(*dissect.Frame) sortKey{
	"from":     func(f *dissect.Frame) sortKey { return sortKey{text: cmp.Or(f.FromName, f.From)} },
	"to":       func(f *dissect.Frame) sortKey { return sortKey{text: cmp.Or(f.ToName, f.To)} },
	"protocol": func(f *dissect.Frame) sortKey { return sortKey{text: f.Protocol} },
	"length":   func(f *dissect.Frame) sortKey { return sortKey{number: int64(f.Length)} },
	"summary":  func(f *dissect.Frame) sortKey { return sortKey{text: f.Summary} },
}

// fieldPrefix makes a column of a field's name.
const fieldPrefix = "field:"

// frameKey returns what gives a frame's key in a column. A frame that cannot be read has the zero key.
func (x *Index) frameKey(column string) func(number int) sortKey {
	key, fields := frameKeys[column], []string(nil)
	if name, isField := strings.CutPrefix(column, fieldPrefix); isField {
		key, fields = fieldKey, []string{name}
	}
	frames, err := x.Columns(fields...)
	return func(number int) sortKey {
		if err != nil {
			return sortKey{}
		}
		f, err := frames.Frame(number)
		if err != nil {
			return sortKey{}
		}
		return key(f)
	}
}

// fieldKey orders frames by a field's first value, as a number if it is one. Frames without the field come first.
func fieldKey(f *dissect.Frame) sortKey {
	if len(f.Values[0]) == 0 {
		return sortKey{number: math.MinInt64}
	}
	value := f.Values[0][0]
	if n, err := strconv.ParseInt(value, 10, 64); err == nil {
		return sortKey{number: n}
	}
	if span, err := time.ParseDuration(value + "s"); err == nil {
		return sortKey{number: int64(span)}
	}
	return sortKey{text: value} // hex numbers have a fixed width
}

// MaxSortedFrames bounds the frames that are sorted by a column, as each must be decoded for it.
const MaxSortedFrames = 200_000

func parseSort(sort string) (column string, descending bool) { return strings.CutPrefix(sort, "-") }

// Sortable reports whether a list of this kind has the column to sort by. "time" is the order of the capture.
func Sortable(kind Kind, sort string) bool {
	column, _ := parseSort(sort)
	if name, isField := strings.CutPrefix(column, fieldPrefix); isField {
		return kind == Frames && slices.ContainsFunc(dissect.Fields(), func(f dissect.Field) bool { return f.Name == name })
	}
	return column == "" || column == "time" || kind == Frames && frameKeys[column] != nil || kind != Frames && transactionKeys[column] != nil
}

// ordering is a list's rows by one column.
type ordering struct {
	column   string
	revision int
	rows     []int
	keys     []sortKey
}

// sorted returns the rows in a column's order. It returns nil to keep the capture's order,
// which it also does while the list is incomplete or too long to sort.
func (l *List) sorted(column string, complete bool) []int {
	if column == "" || column == "time" || !complete || !Sortable(l.kind, column) || l.kind == Frames && l.rows.count > MaxSortedFrames {
		return nil
	}
	if l.order.column == column && l.order.revision == l.revision {
		return l.order.rows
	}
	type row struct {
		sortKey
		item int
	}
	items := l.rows.page(0, l.rows.count)
	rows, frameKey := make([]row, len(items)), l.index.frameKey(column)
	for i, item := range items {
		if rows[i].item = item; l.kind != Frames {
			rows[i].sortKey = transactionKeys[column](l.index.TransactionAt(item))
		} else {
			rows[i].sortKey = frameKey(item)
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(a.compare(b.sortKey), a.item-b.item) })
	keys := make([]sortKey, len(rows))
	for i := range rows {
		items[i], keys[i] = rows[i].item, rows[i].sortKey
	}
	l.order = ordering{column, l.revision, items, keys}
	return items
}
