; Input for lisp.k: closures, a loop by tail calls, and the eight queens.
(define map (lambda (f items) (if (null? items) '() (cons (f (car items)) (map f (cdr items))))))
(define times (lambda (n) (lambda (x) (* n x))))
(map (times 3) '(1 2 3 4))

(define sum-to (lambda (n sum) (if (= n 0) sum (sum-to (- n 1) (+ sum n)))))
(sum-to 50000 0)

(define attacks? (lambda (row placed distance)
  (if (null? placed) '()
    (if (= row (car placed)) 1
      (if (= (* distance distance) (* (- row (car placed)) (- row (car placed)))) 1
        (attacks? row (cdr placed) (+ distance 1)))))))
(define either (lambda (found otherwise) (if found found (otherwise))))
(define place (lambda (left row placed)
  (if (= left 0) placed
    (if (< 8 row) '()
      (either (if (attacks? row placed 1) '() (place (- left 1) 1 (cons row placed)))
              (lambda () (place left (+ row 1) placed)))))))
(place 8 1 '())
