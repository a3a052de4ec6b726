"""What falls due when: installed serials and control points."""
