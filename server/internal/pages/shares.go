package pages

import (
	"net/http"
	"slices"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/shares"
	"starhash/templates"
	"starhash/web"
)

func (p *Pages) sharesPage(w http.ResponseWriter, r *http.Request) error {
	links, err := p.Shares.List(r, "")
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Shares(p.shell("Share links", "Links"), links))
}

// previewPage shows what a link would show, and offers to make it.
func (p *Pages) previewPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	t, err := c.RequestedTransaction(r)
	if err != nil {
		return err
	}
	query := r.URL.Query()
	options, err := shares.OptionsOf(query)
	if err != nil {
		return err
	}
	// The form still sends the finer choices when a coarser one has just overruled them.
	options.HideText = options.HideText && options.Masked
	if options.HideText || !options.Masked {
		options.ShowText = nil
	}
	snapshot, rare, err := p.Shares.TakeSnapshot(r.Context(), c, t, options)
	if err != nil {
		return err
	}
	detail, err := p.Shares.Detail(r, snapshot)
	if err != nil {
		return err
	}
	existing, err := p.Shares.List(r, c.ID)
	if err != nil {
		return err
	}
	existing = slices.DeleteFunc(existing, func(other web.Share) bool { return other.Transaction != t.ID })
	shell := p.captureShell(r, c, "")
	shell.Title = "Share " + detail.Headline()
	preview := &web.Preview{
		Share:    shares.Describe(snapshot.Mask),
		Lifetime: web.ChosenLifetime(query.Get("expiresIn")),
		Legs:     len(t.Legs),
		Rare:     rare,
		Detail:   detail,
		Existing: existing,
	}
	preview.Transaction, preview.Flow = t.ID, options.Flow
	return httpx.HTML(w, r, http.StatusOK, templates.Preview(shell, preview))
}

func (p *Pages) sharedPage(w http.ResponseWriter, r *http.Request) error {
	link, snapshot, err := p.Shares.Open(r)
	if err != nil {
		return err
	}
	detail, err := p.Shares.Detail(r, snapshot)
	if err != nil {
		return err
	}
	shell := web.Shell{Title: detail.Headline(), Description: detail.Story.Sentence, Public: true}
	return httpx.HTML(w, r, http.StatusOK, templates.Shared(shell, link, detail))
}

func (p *Pages) sharedDownload(w http.ResponseWriter, r *http.Request) error {
	_, snapshot, err := p.Shares.Open(r)
	if err != nil {
		return err
	}
	httpx.SetAttachment(w, "transaction.pcapng", httpx.PcapngType)
	_, err = w.Write(snapshot.Packets)
	return err
}
