package stream

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/gorilla/websocket"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
	"starhash/templates"
)

const (
	// writeTimeout is how long a viewer may accept nothing before it is dropped. It can reconnect and catch up.
	writeTimeout = 20 * time.Second
	// changesPerEvent bounds the transactions in one event.
	changesPerEvent = 2000
	// treesPerSecond bounds the trees that a viewer gets without asking.
	treesPerSecond = 50
	// fragmentSize is how much of an event is gathered before it is sent.
	fragmentSize = 32 << 10
)

// viewer is one websocket. It reads the index at its own pace, so a slow one delays nobody else.
type viewer struct {
	collection.Capture
	liveStatus func(site string) (live.Status, error)
	socket     *websocket.Conn
	client     *httpx.Client
	// quiet leaves out transactions, and trees that were not asked for.
	quiet bool
	// sequence is the number of the last change that was sent.
	sequence uint64
	// Trees are pushed only for frames after lastFrame, and only treesLeft more of them in this second.
	lastFrame, treesLeft int
}

// treeRequest is what a viewer may send.
type treeRequest struct {
	Frame int `json:"frame"`
	// HTML also asks for the tree rendered as on the pages.
	HTML bool `json:"html"`
}

func (v *viewer) readRequests(ctx context.Context, requests chan<- treeRequest) {
	v.socket.SetReadLimit(1024)
	for {
		_, message, err := v.socket.ReadMessage()
		if err != nil {
			return
		}
		var request treeRequest
		_ = json.Unmarshal(message, &request) // a malformed request asks for frame 0, and gets an error event
		select {
		case requests <- request:
		case <-ctx.Done():
			return
		}
	}
}

func (v *viewer) sendEvents(ctx context.Context, requests <-chan treeRequest) {
	pause := 15 * time.Millisecond
	if v.quiet {
		pause = 40 * time.Millisecond
	}
	second := time.NewTicker(time.Second)
	defer second.Stop()
	due := time.NewTimer(0)
	defer due.Stop()
	var changed <-chan struct{}
	var err error
	for last := (time.Time{}); err == nil; {
		select {
		case <-ctx.Done():
			return
		case <-v.Evicted:
			_ = v.send(map[string]string{"type": "gone"}) // the socket closes either way
			return
		case request := <-requests:
			err = v.sendTree(ctx, request)
		case <-changed:
			changed = nil
			due.Reset(pause - time.Since(last))
		case <-due.C:
			var status indexes.Status
			status, changed = v.Watch()
			last, err = time.Now(), v.catchUp(ctx, status)
		case <-second.C:
			v.treesLeft, err = treesPerSecond, v.sendCounters()
		}
	}
}

// write sends an event in the parts that parts gives, so that a stalled viewer holds only one of them in memory.
func (v *viewer) write(parts iter.Seq[[]byte]) error {
	event, err := v.socket.NextWriter(websocket.TextMessage)
	if err != nil {
		return err
	}
	for part := range parts {
		for fragment := range slices.Chunk(part, fragmentSize) {
			err := v.transfer(cap(part), func() (int, error) { return event.Write(fragment) })
			if err != nil {
				return err
			}
		}
	}
	return v.transfer(0, func() (int, error) { return 0, event.Close() })
}

func (v *viewer) transfer(held int, write func() (int, error)) error {
	// The websocket puts its own deadline on the connection before each write.
	if err := v.socket.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	_, err := v.client.Transfer(held, writeTimeout, v.socket.NetConn().SetWriteDeadline, write)
	return err
}

func (v *viewer) send(value any) error {
	message, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return v.write(slices.Values([][]byte{message}))
}

func (v *viewer) catchUp(ctx context.Context, status indexes.Status) error {
	for !v.quiet && v.sequence < status.Sequence && ctx.Err() == nil {
		if err := v.sendChanges(ctx, status.State == indexes.Live); err != nil {
			return err
		}
	}
	return v.send(struct {
		Type string `json:"type"`
		indexes.Status
	}{"progress", status})
}

// sendChanges sends one batch. A client passes its "seq" as "since" to resume after it.
func (v *viewer) sendChanges(ctx context.Context, isLive bool) error {
	var positions []int
	positions, v.sequence = v.Changes(v.sequence, changesPerEvent)
	if len(positions) == 0 {
		return nil
	}
	var fresh []int
	newest := v.lastFrame
	err := v.write(func(yield func([]byte) bool) {
		part := fmt.Appendf(nil, `{"type":"transactions","seq":%d,"items":[`, v.sequence)
		for _, position := range positions {
			t := v.TransactionAt(position)
			for i := len(t.Frames) - 1; i >= 0 && t.Frames[i] > v.lastFrame && isLive; i-- {
				newest = max(newest, t.Frames[i])
				if len(fresh) < v.treesLeft {
					fresh = append(fresh, t.Frames[i])
				}
			}
			part = t.AppendJSON(part)
			if len(part) >= fragmentSize {
				if !yield(part) {
					return
				}
				part = part[:0]
			}
			part = append(part, ',')
		}
		yield(append(part[:len(part)-1], "]}"...))
	})
	v.lastFrame = newest
	slices.Sort(fresh)
	for _, frame := range slices.Compact(fresh) {
		if v.treesLeft--; err == nil {
			err = v.sendTree(ctx, treeRequest{Frame: frame})
		}
	}
	return err
}

func (v *viewer) sendTree(ctx context.Context, request treeRequest) error {
	f, err := v.FindFrame(strconv.Itoa(request.Frame))
	if err != nil {
		_, text := httpx.StatusOf(err)
		return v.send(map[string]any{"type": "error", "frame": request.Frame, "error": text})
	}
	event := struct {
		Type string `json:"type"`
		*dissect.Frame
		HTML string `json:"html,omitempty"`
	}{Type: "tree", Frame: f}
	if request.HTML {
		var owners []*dissect.Transaction
		for _, id := range f.Transactions {
			owners = append(owners, v.Transaction(id))
		}
		if event.HTML, err = httpx.Render(ctx, templates.Inspector(templates.FrameInspector(f, true, owners...))); err != nil {
			return err
		}
	}
	return v.send(event)
}

// sendCounters keeps the connection alive. The counters name the current recording, which is how a client learns of a rotation.
func (v *viewer) sendCounters() error {
	err := v.socket.WriteControl(websocket.PingMessage, nil, time.Now().Add(writeTimeout))
	if err != nil || v.Stored.Source != store.Live {
		return err
	}
	status, err := v.liveStatus(v.Stored.Site)
	if err != nil {
		return err
	}
	return v.send(struct {
		Type string `json:"type"`
		live.Status
	}{"counters", status})
}
