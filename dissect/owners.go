package dissect

import (
	"encoding/binary"
	"maps"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
)

// Reading a transaction takes time in step with its length. Doing that for each of its frames would take the square,
// so what is here reads a long one once. Each type serves one goroutine.

func isLong(t *correlate.Transaction) bool {
	const longestShort = 64
	return len(t.Sightings)+len(t.Operations)+len(t.Legs) > longestShort
}

// ownerCache gives the transactions of frames. Its caller holds the capture's lock.
type ownerCache struct {
	long map[uint32]*longOwner
	// sweepAt is the size at which the transactions that ended before the frame at hand are forgotten.
	sweepAt int
}

type longOwner struct {
	// settled is nil while the transaction may change. The index has it at hand for that long.
	settled   *correlate.Transaction
	lastFrame uint32
	// values holds its values in each column of the one view that the cache serves, once they were asked for.
	values [][]string
}

// owners appends a frame's transactions.
func (o *ownerCache) owners(c *Capture, list []*correlate.Transaction, frame uint32) []*correlate.Transaction {
	var room [4]uint32
	for _, position := range c.index.Owners(room[:0], frame) {
		if known := o.long[position]; known != nil && known.settled != nil {
			list = append(list, known.settled)
			continue
		}
		t := c.at(int(position))
		if t == nil {
			continue
		}
		if isLong(t) {
			known := o.remember(t, frame)
			if c.index.IsSettled(position) {
				known.settled = t
			}
		}
		list = append(list, t)
	}
	return list
}

func (o *ownerCache) remember(t *correlate.Transaction, frame uint32) *longOwner {
	const leastSweep = 256
	if known := o.long[t.Position]; known != nil {
		return known
	}
	if o.long == nil {
		o.long = map[uint32]*longOwner{}
	}
	if len(o.long) >= max(o.sweepAt, leastSweep) {
		maps.DeleteFunc(o.long, func(_ uint32, known *longOwner) bool { return known.lastFrame < frame })
		o.sweepAt = 2 * len(o.long)
	}
	known := &longOwner{lastFrame: max(frame, lastMessage(t))}
	o.long[t.Position] = known
	return known
}

// addValues adds what one of a frame's owners has in each column. The frames of a long one share its values.
func (o *ownerCache) addValues(f *Frame, t *correlate.Transaction, v *view, name nodeNamer) {
	known := o.long[t.Position]
	if known == nil {
		known = new(longOwner)
	}
	if known.values == nil {
		items := name.items(v.describe(nil, t))
		for _, uses := range v.columns {
			known.values = append(known.values, slices.Clip(valuesOf(uses, items)))
		}
	}
	for i, values := range known.values {
		if f.Values[i] == nil {
			f.Values[i] = values
		} else {
			f.Values[i] = append(f.Values[i], values...)
		}
	}
}

// ownerFilter applies a filter to frames, with the fields of their transactions.
type ownerFilter struct {
	*Filter
	// given holds, by their positions, the filter that has already tested the fields of some long transactions.
	given  map[string]*Filter
	key    []byte
	owners []*correlate.Transaction
}

// narrow gives the filter for a frame, and appends to the reader's items those that it has yet to see.
func (o *ownerFilter) narrow(r *reader, frame uint32) *Filter {
	shared := o.describeOwners(r, frame)
	if len(o.key) == 0 {
		return o.Filter
	}
	narrowed := o.given[string(o.key)]
	if narrowed == nil {
		narrowed = new(*o.Filter)
		narrowed.compiled = o.compiled.Given(o.nodeName.items(shared))
		o.given[string(o.key)] = narrowed
	}
	return narrowed
}

// describeOwners sets the key of a frame's long transactions, and gives their items if it is a new one.
func (o *ownerFilter) describeOwners(r *reader, frame uint32) (shared []field.Item) {
	r.capture.lock.RLock()
	defer r.capture.lock.RUnlock()
	o.owners, o.key = r.owners(o.owners[:0], frame), o.key[:0]
	for _, t := range o.owners {
		if isLong(t) {
			o.key = binary.AppendUvarint(o.key, uint64(t.Position))
		} else {
			r.Items = o.fields.describe(r.Items, t)
		}
	}
	if len(o.key) == 0 || o.given[string(o.key)] != nil {
		return nil
	}
	for _, t := range o.owners {
		if isLong(t) {
			shared = o.fields.describe(shared, t)
		}
	}
	return shared
}
