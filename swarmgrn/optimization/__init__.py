"""The public interface to the optimisers: `minimize`, its result and its plots."""
