#!/usr/bin/env python
from praca.cli import main

if __name__ == "__main__":
    main()
