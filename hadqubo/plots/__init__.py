"""Pictures, drawn on plain matplotlib figures so that no window or global state is involved."""
