package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
)

// provenFinding is one that may need more of the capture than a share holds. Its Frame counts in the share.
type provenFinding struct {
	Interface string          `json:"interface"`
	Finding   dissect.Finding `json:"finding"`
}

// snapshot cuts a transaction or its flow out of the capture. A link is served from this alone, so it cannot show more.
func (c capture) snapshot(ctx context.Context, t *dissect.Transaction, flow, masked bool) (store.Snapshot, error) {
	positions := []int{t.Position}
	if flow {
		positions = t.Legs
	}
	var packets bytes.Buffer
	frames, err := c.Isolate(ctx, &packets, positions, masked)
	if errors.Is(err, dissect.ErrTooLong) {
		return store.Snapshot{}, refuse(http.StatusRequestEntityTooLarge, "%v; export it instead", err)
	} else if err != nil {
		return store.Snapshot{}, err
	}
	proven := []provenFinding{}
	for _, position := range positions {
		leg := c.TransactionAt(position)
		for _, f := range leg.Findings {
			f.Frame, f.Offset, f.Length = slices.Index(frames, f.Frame)+1, 0, 0
			proven = append(proven, provenFinding{leg.Interface, f})
		}
	}
	findings, err := json.Marshal(proven)
	return store.Snapshot{DecodeAs: c.stored.DecodeAs, Packets: packets.Bytes(), Findings: findings}, err
}

// sharedDetail opens a snapshot. Its pages are the request's own, with another frame.
func sharedDetail(r *http.Request, snapshot store.Snapshot) (*web.Detail, error) {
	index, release, err := dissect.Load(r.Context(), bytes.NewReader(snapshot.Packets), dissect.Options{DecodeAs: snapshot.DecodeAs})
	if err != nil {
		return nil, err
	}
	defer func() { _ = release() }() // nothing to release for bytes in memory
	var proven []provenFinding
	if err := json.Unmarshal(snapshot.Findings, &proven); err != nil {
		return nil, err
	}
	first := index.TransactionAt(0)
	if first == nil {
		return nil, refuse(http.StatusUnprocessableEntity, "this transaction is too damaged to be shown apart from its capture")
	}
	// The snapshot is one flow, even where masking has taken away what joined it.
	first.Legs = first.Legs[:0]
	for position := range min(index.Summary().Transactions, 16) {
		first.Legs = append(first.Legs, position)
	}
	query := r.URL.Query()
	d, err := newDetail(index, first, query.Get("frame"), func(flow explain.Flow) {
		for _, leg := range flow {
			leg.Findings = nil
			for _, p := range proven {
				if p.Interface == leg.Interface {
					leg.Findings = append(leg.Findings, p.Finding)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	d.FrameLink = func(frame int) string {
		query.Set("frame", strconv.Itoa(frame))
		query.Del("field")
		return "?" + query.Encode()
	}
	return d, nil
}

func (s *Server) describeShare(r *http.Request, share store.Share) web.Share {
	return web.Share{
		ID: share.ID, URL: s.origin(r) + "/s/" + share.Token, Capture: share.Capture, CaptureName: share.CaptureName,
		Transaction: share.Transaction, Flow: share.Flow, Masked: share.Masked, Created: share.Created, Expires: share.Expires,
	}
}

func (s *Server) shares(r *http.Request, capture string) ([]web.Share, error) {
	stored, err := s.store.Shares(capture)
	described := make([]web.Share, len(stored))
	for i, share := range stored {
		described[i] = s.describeShare(r, share)
	}
	return described, err
}

func (s *Server) createShare(w http.ResponseWriter, r *http.Request, c capture) error {
	const longestLife = 100 * 365 * 24 * 3600
	wish := struct {
		Masked    bool  `json:"masked"`
		Flow      bool  `json:"flow"`
		ExpiresIn int64 `json:"expiresIn"`
	}{Masked: true, Flow: true}
	t, err := c.awaitTransaction(r)
	if err = errors.Join(err, readJSON(w, r, &wish)); err != nil {
		return err
	}
	if wish.ExpiresIn < 0 || wish.ExpiresIn > longestLife {
		return refuse(http.StatusBadRequest, "expiresIn must be a number of seconds, or 0 for never")
	}
	share := store.Share{Capture: c.ID, CaptureName: c.stored.Name, Transaction: t.ID, Flow: wish.Flow, Masked: wish.Masked}
	if wish.ExpiresIn > 0 {
		share.Expires = time.Now().UTC().Add(time.Duration(wish.ExpiresIn+1) * time.Second).Truncate(time.Second)
	}
	if share.Snapshot, err = c.snapshot(r.Context(), t, wish.Flow, wish.Masked); err != nil {
		return err
	}
	if _, err := sharedDetail(r, share.Snapshot); err != nil {
		return err
	}
	if err := s.store.AddShare(&share); err != nil {
		return err
	}
	return reply(w, http.StatusCreated, s.describeShare(r, share))
}

func (s *Server) previewPage(w http.ResponseWriter, r *http.Request, c capture) error {
	t, err := c.awaitTransaction(r)
	if err != nil {
		return err
	}
	share := web.Share{Transaction: t.ID, Masked: r.URL.Query().Get("masked") != "false", Flow: r.URL.Query().Get("flow") != "false"}
	snapshot, err := c.snapshot(r.Context(), t, share.Flow, share.Masked)
	if err != nil {
		return err
	}
	detail, unreadable := sharedDetail(r, snapshot)
	existing, err := s.shares(r, c.ID)
	if err = cmp.Or(unreadable, err); err != nil {
		return err
	}
	shell := s.captureShell(r, c, "")
	shell.Title = "Share " + headline(detail)
	existing = slices.DeleteFunc(existing, func(other web.Share) bool { return other.Transaction != t.ID })
	return page(w, r, http.StatusOK, templates.Preview(shell, share, len(t.Legs), detail, existing))
}

func (s *Server) shared(r *http.Request) (store.Share, error) {
	share, err := s.store.ShareByToken(chi.URLParam(r, "token"))
	if errors.Is(err, store.ErrNotFound) {
		err = refuse(http.StatusNotFound, "this link has expired, was revoked, or is not whole; ask its sender for a new one")
	}
	return share, err
}

func (s *Server) sharedPage(w http.ResponseWriter, r *http.Request) error {
	share, err := s.shared(r)
	if err != nil {
		return err
	}
	detail, err := sharedDetail(r, share.Snapshot)
	if err != nil {
		return err
	}
	shell := web.Shell{Title: headline(detail), Description: detail.Story.Sentence, Public: true}
	return page(w, r, http.StatusOK, templates.Shared(shell, web.Share{URL: "/s/" + share.Token, Masked: share.Masked, Expires: share.Expires}, detail))
}

func (s *Server) sharedDownload(w http.ResponseWriter, r *http.Request) error {
	share, err := s.shared(r)
	if err != nil {
		return err
	}
	attach(w, "transaction.pcapng", pcapngType)
	_, err = w.Write(share.Packets)
	return err
}

func (s *Server) listShares(w http.ResponseWriter, r *http.Request) error {
	shares, err := s.shares(r, r.URL.Query().Get("capture"))
	if err != nil {
		return err
	}
	return replyPart(w, r, shares)
}

func (s *Server) sharesPage(w http.ResponseWriter, r *http.Request) error {
	shares, err := s.shares(r, "")
	if err != nil {
		return err
	}
	return page(w, r, http.StatusOK, templates.Shares(s.shell("Share links", "Links"), shares))
}

func (s *Server) revokeShare(w http.ResponseWriter, r *http.Request) error {
	id := chi.URLParam(r, "id")
	if err := s.store.Revoke(id); err != nil {
		return err
	}
	return reply(w, http.StatusOK, map[string]string{"id": id})
}
