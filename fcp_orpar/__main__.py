from fcp_orpar.cli import main

main()
