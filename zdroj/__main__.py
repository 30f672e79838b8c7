from zdroj.main import main

raise SystemExit(main())
