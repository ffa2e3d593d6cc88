package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/gorilla/websocket"

	"starhash/dissect"
	"starhash/server/internal/library"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
	"starhash/templates"
)

const (
	mostViewers = 256
	// writeLimit is how long a viewer may take nothing before it is dropped. It can reconnect and catch up.
	writeLimit   = 20 * time.Second
	batchChanges = 2000
	// pushedTrees bounds the trees a second that a viewer gets unasked.
	pushedTrees = 50
)

// viewer is one websocket. It reads the index at its own pace, so it can hold up nothing else.
type viewer struct {
	capture
	server *Server
	socket *websocket.Conn
	// quiet leaves out transactions and unasked trees.
	quiet    bool
	sequence uint64
	// pushed is the last frame considered for an unasked tree, and allowance how many may follow this second.
	pushed, allowance int
	buffer            []byte
}

// treeRequest is what a viewer may send.
type treeRequest struct {
	Frame int `json:"frame"`
	// HTML asks for the tree as the pages show it too.
	HTML bool `json:"html"`
}

func (s *Server) stream(w http.ResponseWriter, r *http.Request, c capture) error {
	status, _ := c.Watch()
	since, err := number(r, "since", 0, 0)
	switch {
	case err != nil:
		return err
	case !websocket.IsWebSocketUpgrade(r):
		return refuse(http.StatusBadRequest, "this route is a websocket")
	}
	defer s.viewers.Add(-1)
	if s.viewers.Add(1) > mostViewers {
		return refuse(http.StatusServiceUnavailable, "%d websockets are open, which is the limit", mostViewers)
	}
	upgrader := websocket.Upgrader{CheckOrigin: s.sameOrigin, WriteBufferSize: 32 << 10}
	socket, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil //nolint:nilerr // Upgrade has answered.
	}
	v := &viewer{capture: c, server: s, socket: socket, quiet: r.URL.Query().Get("quiet") == "true", pushed: status.Frames, allowance: pushedTrees}
	if uint64(since) <= status.Sequence {
		v.sequence = uint64(since)
	}
	ctx, cancel := context.WithCancel(s.ctx)
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	requests := make(chan treeRequest)
	go v.listen(ctx, cancel, requests)
	v.serve(ctx, requests)
	cancel()
	for range requests { // until listen has ended
	}
	return nil
}

func (v *viewer) listen(ctx context.Context, cancel func(), requests chan<- treeRequest) {
	defer close(requests)
	defer cancel()
	v.socket.SetReadLimit(1024)
	for {
		_, message, err := v.socket.ReadMessage()
		if err != nil {
			return
		}
		var request treeRequest
		_ = json.Unmarshal(message, &request) // what cannot be read asks for no frame, and is told so
		select {
		case requests <- request:
		case <-ctx.Done():
			return
		}
	}
}

func (v *viewer) serve(ctx context.Context, requests <-chan treeRequest) {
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
		case <-v.Gone:
			_ = v.send(map[string]string{"type": "gone"}) // the socket closes either way
			return
		case request, open := <-requests:
			if !open {
				return
			}
			err = v.sendTree(ctx, request)
		case <-changed:
			changed = nil
			due.Reset(pause - time.Since(last))
		case <-due.C:
			var status library.Status
			status, changed = v.Watch()
			last, err = time.Now(), v.catchUp(ctx, status)
		case <-second.C:
			v.allowance, err = pushedTrees, v.sendCounters()
		}
	}
}

func (v *viewer) write(message []byte) error {
	return errors.Join(v.socket.SetWriteDeadline(time.Now().Add(writeLimit)), v.socket.WriteMessage(websocket.TextMessage, message))
}

func (v *viewer) send(value any) error {
	message, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return v.write(message)
}

func (v *viewer) catchUp(ctx context.Context, status library.Status) error {
	for !v.quiet && v.sequence < status.Sequence && ctx.Err() == nil {
		if err := v.sendChanges(ctx, status.State == library.Live); err != nil {
			return err
		}
	}
	return v.send(struct {
		Type string `json:"type"`
		library.Status
	}{"progress", status})
}

// sendChanges sends one batch. Its "seq" is where a new websocket carries on.
func (v *viewer) sendChanges(ctx context.Context, isLive bool) error {
	var positions []int
	if positions, v.sequence = v.Changes(v.sequence, batchChanges); len(positions) == 0 {
		return nil
	}
	var fresh []int
	message := strconv.AppendUint(append(v.buffer[:0], `{"type":"transactions","seq":`...), v.sequence, 10)
	message = append(message, `,"items":[`...)
	newest := v.pushed
	for _, position := range positions {
		t := v.TransactionAt(position)
		message = append(t.AppendJSON(message), ',')
		for i := len(t.Frames) - 1; i >= 0 && t.Frames[i] > v.pushed && isLive; i-- {
			if newest = max(newest, t.Frames[i]); len(fresh) < v.allowance {
				fresh = append(fresh, t.Frames[i])
			}
		}
	}
	v.buffer, v.pushed = append(message[:len(message)-1], "]}"...), newest
	err := v.write(v.buffer)
	slices.Sort(fresh)
	for _, frame := range slices.Compact(fresh) {
		if v.allowance--; err == nil {
			err = v.sendTree(ctx, treeRequest{Frame: frame})
		}
	}
	return err
}

func (v *viewer) sendTree(ctx context.Context, request treeRequest) error {
	f, err := v.frame(strconv.Itoa(request.Frame))
	if err != nil {
		_, text := statusOf(err)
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
		if event.HTML, err = html(ctx, templates.Inspector(templates.FrameInspector(f, true, owners...))); err != nil {
			return err
		}
	}
	return v.send(event)
}

// sendCounters also tells of a rotation, as the counters name the current recording.
func (v *viewer) sendCounters() error {
	if v.stored.Source != store.Live {
		return v.socket.WriteControl(websocket.PingMessage, nil, time.Now().Add(writeLimit))
	}
	return v.send(struct {
		Type string `json:"type"`
		live.Status
	}{"counters", v.server.recorder.Status()})
}
