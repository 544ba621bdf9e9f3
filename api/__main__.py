from makespan.cli import main

main()
