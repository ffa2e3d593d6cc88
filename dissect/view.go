package dissect

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
)

var (
	everyField = sync.OnceValue(field.Everything)
	// headlines holds the fields that a frame's summary is made from.
	headlines = field.FamilyWhere(func(def *field.Def) bool { return def.Rank > 0 })
)

// view says which parts of a Frame are filled in.
type view struct {
	fieldSet
	columns       [][]filter.Use
	tree, summary bool
	// outline is Query.Outline.
	outline bool
	// lastShown is the time of the last frame described, if a column needs that.
	lastShown *int64
	// addresses is nil but in a scan, since other views may serve several goroutines.
	addresses *addressTexts
}

func newView(q Query) (*view, error) {
	v := &view{fieldSet: q.Filter.needs(), tree: q.Tree, summary: q.Tree || q.Fields == nil}
	v.outline = q.Outline && q.NodeName == nil // names are looked up by Node.Value
	for _, name := range q.Fields {
		uses := filter.Lookup(name)
		if uses == nil {
			return nil, filterError(filter.Unknown(name))
		}
		v.columns = append(v.columns, uses)
		defs := make([]*field.Def, len(uses))
		for i, use := range uses {
			defs[i] = use.Def
		}
		v.add(defs...)
	}
	if v.tree {
		asked := v.ofFrames
		v.ofFrames = slices.Clone(everyField())
		for id, wanted := range asked {
			v.ofFrames[id] = v.ofFrames[id] || wanted
		}
	} else if v.summary {
		v.add(headlines.Members()...)
	}
	return v, nil
}

// hasFindings tells whether frames get their findings and transactions, for which a scan must correlate.
func (v *view) hasFindings() bool { return v.tree || v.summary && !v.outline }

// frame describes a decoded frame in f. items may add the fields of its transactions to its own. A tree takes the record's sources for itself.
// The tree of an outline is left to the caller.
func (v *view) frame(f *Frame, r *frameRecord, items []field.Item, owners []*correlate.Transaction, panics *panicLog) *Frame {
	*f = Frame{Number: int(r.number), Time: utc(r.time), Length: r.length}
	if !panics.guard(r.number, func() { v.fill(f, r, items, owners) }) {
		*f = Frame{Number: f.Number, Time: f.Time, Length: f.Length, Values: make([][]string, len(v.columns))}
	}
	if !v.summary {
		return f
	}
	if own := panics.findings(r.number); own != nil {
		f.Findings, f.Summary = append(f.Findings, own...), strings.TrimSpace(f.Summary+" [starhash failed on this frame]")
	}
	return f
}

func (v *view) fill(f *Frame, r *frameRecord, items []field.Item, owners []*correlate.Transaction) {
	f.Values = slices.Grow(f.Values, len(v.columns))
	for _, uses := range v.columns {
		if uses[0].Def == shownDeltaField {
			f.Values = append(f.Values, []string{field.Seconds(r.time - *cmp.Or(v.lastShown, &r.time))})
		} else {
			f.Values = append(f.Values, valuesOf(uses, items))
		}
	}
	if v.ofIndex {
		v.lastShown = new(r.time)
	}
	if !v.summary {
		return
	}
	f.From, f.To = v.addresses.of(&r.from), v.addresses.of(&r.to)
	if f.Protocol, f.Summary = summarize(r.uppermost, r.items); !v.hasFindings() {
		return
	}
	for i := range r.faults {
		f.Findings = append(f.Findings, finding(&r.faults[i].Fault, r.number))
	}
	for _, t := range owners {
		f.Transactions = append(f.Transactions, t.ID())
		for i := range t.Findings {
			if found := &t.Findings[i]; found.Frame == r.number {
				if described := finding(&found.Fault, r.number); !slices.Contains(f.Findings, described) {
					f.Findings = append(f.Findings, described)
				}
			}
		}
	}
	if !v.tree {
		return
	}
	if f.Sources = publicSources(r.sources); !v.outline {
		f.Tree, _ = buildTree(r.items, f.Findings)
	}
}

// outlinesTrees tells that frames get trees, but only as a treePlan gives them.
func (v *view) outlinesTrees() bool { return v.tree && v.outline }

// addressTexts holds recent addresses as text, since a few nodes send most frames. A nil one holds nothing.
type addressTexts [64]struct {
	address netip.Addr
	text    string
}

// of gives "" for a socket that has no address.
func (a *addressTexts) of(socket *decode.Socket) string {
	address := socket.Addr()
	if !address.IsValid() {
		return ""
	}
	if a == nil {
		return address.String()
	}
	known := &a[socket.Host%uint64(len(a))]
	if known.address != address {
		known.address, known.text = address, address.String()
	}
	return known.text
}

func valuesOf(uses []filter.Use, items []field.Item) (values []string) {
	for i := range items {
		for _, use := range uses {
			if use.Def != items[i].Def {
				continue
			}
			switch value := items[i].As(use.Alias); {
			case use.Kind == field.KindProtocol:
				values = append(values, use.Name)
			case use.Kind == field.KindGroup:
				values = append(values, "1")
			case value != "":
				values = append(values, value)
			}
		}
	}
	return values
}
